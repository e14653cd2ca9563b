// The options that count time: `debounce`, `throttle` and `ttl`.
import { retry, type Entry } from '../core/entry.js';
import { page, weakly } from '../core/page.js';
import type { Step } from '../core/variable.js';

type Timer = ReturnType<typeof setTimeout> | undefined;

interface Delay {
	lastWriteAt: number;
	/** While a write is put off: its timer, and when it is due at the latest. */
	timer?: Timer;
	deadline?: number;
}

const states = new WeakMap<Entry, Delay>();

function save(entry: Entry): void {
	states.set(entry, { lastWriteAt: performance.now() });
	retry(entry);
}

/** Forgets the write that is put off, and the time of the last one. */
export function dropDelay(entry: Entry): void {
	clearTimeout(states.get(entry)?.timer);
	states.delete(entry);
}

/** For `debounce` and `throttle`. */
export const delays: Step = ({ options: { debounce, throttle } }) => ({
	postpone(entry) {
		// A hidden page may be closed without another event. A worker has no document.
		if (!(debounce || throttle) || page().isClosing || globalThis.document?.hidden) return false;
		const now = performance.now();
		const { lastWriteAt = -Infinity, timer, deadline: given } = states.get(entry) ?? {};
		const deadline = given ?? (throttle ? (debounce ? now : lastWriteAt) + throttle : Infinity);
		const wait = Math.min(debounce || Infinity, deadline - now);
		clearTimeout(timer);
		if (wait <= 0) states.set(entry, { lastWriteAt: now });
		else states.set(entry, { lastWriteAt, deadline, timer: setTimeout(weakly(entry, save), wait) });
		return wait > 0;
	}
});

/** A timer cannot wait much longer than this. */
const LONGEST_WAIT = 2 ** 30;

function expire(entry: Entry): void {
	if (entry.isEdited()) return;
	// The next read decodes the text anew, and so finds out whether it has expired.
	entry.forget(entry.known.base);
	entry.request('read');
}

/** For `ttl`, while the page is open. */
export const expiry: Step = ({ options: { ttl } }) => {
	if (!ttl) return;
	const timers = new WeakMap<Entry, Timer>();
	return {
		afterSync(entry) {
			const { changedAt, due } = entry.known;
			clearTimeout(timers.get(entry));
			if (!changedAt || due || entry.failure) return;
			const wait = Math.min(changedAt + ttl - Date.now(), LONGEST_WAIT);
			timers.set(entry, setTimeout(weakly(entry, expire), wait));
		}
	};
};
