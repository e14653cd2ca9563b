// `localStorage` has no lock, so two tabs can both read before either has written. Then the tabs tell
// each other what they had read, and bring back the edits that were overwritten.
import { DEV } from 'esm-env';
import type { Text, Write } from '../base/options.js';
import { capture, toValue, dataOf } from '../core/codec.js';
import type { Entry, WriteObserver } from '../core/entry.js';
import { entriesAt } from '../core/page.js';
import type { Step } from '../core/variable.js';
import { same } from '../value/compare.js';
import { tabs, type Message, type RemoteWrite } from './channel.js';
import { mergeValues } from './merging.js';

interface Logged extends RemoteWrite {
	/** Its tab has reported it, and no event was matched with it yet. */
	awaitsEvent?: boolean;
}

/** A repair waits until no tab has written for this long, but no longer than that. */
const QUIET = 50;
const LONGEST_WAIT = 500;
/** The log is emptied after this many milliseconds without a write. */
const KEPT_FOR = 3000;
/** It holds about so many characters, and counts a short text as a longer one. */
const KEPT_LENGTH = 4_000_000;
const SHORTEST = 10_000;

const TAB = /* @__PURE__ */ Math.random();
/** Ids sort in the order of a tab's writes. */
let writeCount = 1e12;

/** True if the result of each write was read by another one, or is `last`. So none was overwritten. */
function isOneChain(writes: Write[], last: Text): boolean {
	const read = [...writes.map(({ before }) => before), last];
	for (const { after } of writes) {
		const at = read.indexOf(after);
		if (at < 0) return false;
		read.splice(at, 1);
	}
	return true;
}

export class Repair implements WriteObserver {
	declare cancel?: () => void;
	readonly #entry: Entry;
	readonly #tell: (writes: RemoteWrite[]) => void;
	/** All tabs' writes from the time `#since` on. With none missing, a gap proves an overwrite. */
	#log: Logged[] = [];
	#since = Date.now();
	/** What the writes before that time led to, if one of them was overwritten. */
	#start: unknown;
	/** True if writes may have overlapped. Until then, nothing is sent or parsed. */
	#mayOverlap = false;
	/** This entry's writes that other tabs have not been told of. */
	#untold: Logged[] = [];
	#wroteAt = 0;
	#isRepairing = false;
	/** Since when there is an edit that no repair has taken into account, or 0. */
	#dueSince = 0;
	#timer?: ReturnType<typeof setTimeout>;

	constructor(entry: Entry, tell: (writes: RemoteWrite[]) => void) {
		this.#entry = entry;
		this.#tell = tell;
		if (DEV) this.cancel = () => clearTimeout(this.#timer);
	}

	onWrite(write: Write, isOwn?: boolean): void {
		const at = Date.now();
		// The entry was removed behind our back.
		if (write.before === undefined && this.#log.length) this.#clear();
		if (isOwn) {
			const id = `${TAB}-${writeCount++}`;
			this.#untold.push(Object.assign(write, { id, at, isRepair: this.#isRepairing }));
			this.#wroteAt = at;
		}
		this.#add({ at, ...write });
	}

	/** The browser's event. The entry has read the storage by now. */
	onRemoteWrite(write: Write): void {
		const last = this.#log.at(-1);
		this.#mayOverlap ||=
			!!last && (last.after !== write.before || this.#entry.known.text !== write.after);
		this.#add({ at: Date.now(), ...write });
	}

	/** What other tabs tell of their own writes. */
	onReport(writes: RemoteWrite[]): void {
		this.#mayOverlap = true;
		for (const write of writes) {
			if (write.at >= this.#since) this.#log.push({ ...write, awaitsEvent: true });
		}
		// Also for a repair: its event may have come first, and been taken for an edit.
		this.#plan(true);
	}

	/** Makes the repair that is due, if any. */
	onLeave(): void {
		const entry = this.#entry;
		if (!this.#dueSince || entry.observer !== this) return;
		// A repair must hold no edit of its own.
		entry.request('read', 'save');
		const { text, base } = entry.known;
		const writes = this.#inOrder();
		if (entry.pending || !writes?.some(({ after }) => after === text)) return;
		this.#dueSince = 0;
		const value = this.#replay(writes, text!);
		if (value === undefined || same(value, dataOf(entry.codec, base))) return;
		entry.holder.take(toValue(entry, value));
		this.#isRepairing = true;
		entry.request('save');
		this.#isRepairing = false;
	}

	#add(write: Logged): void {
		// After a removal, nothing that came before it may come back.
		if (write.after === undefined) return this.#clear();
		const count = this.#log.push(write);
		if (count > 8 && count * (write.after.length + SHORTEST) > KEPT_LENGTH) {
			const writes = (this.#mayOverlap ? this.#inOrder() : undefined) ?? this.#log;
			const old = writes.splice(0, count / 2);
			this.#start = this.#mayOverlap ? this.#replay(old, writes[0].before) : undefined;
			this.#log = writes;
			this.#since = old.at(-1)!.at + 1;
			this.#untold = this.#untold.slice(-writes.length);
		}
		this.#plan(!write.isRepair);
	}

	#clear(): void {
		this.#log = [];
		this.#untold = [];
		this.#since = Date.now();
		this.#start = undefined;
		this.#mayOverlap = false;
		this.#dueSince = 0;
	}

	#plan(isEdit?: boolean): void {
		const now = Date.now();
		let wait = KEPT_FOR;
		if (this.#mayOverlap) {
			const untold = this.#untold.splice(0).filter(({ at }) => at > now - KEPT_FOR);
			if (untold.length) this.#tell(untold);
			// Tabs that have only looked on leave the repair to those that wrote.
			if (isEdit && this.#wroteAt > now - KEPT_FOR) this.#dueSince ||= now;
			if (this.#dueSince) wait = Math.min(QUIET, this.#dueSince + LONGEST_WAIT - now);
		} else if (this.#timer) return;
		clearTimeout(this.#timer);
		this.#timer = setTimeout(() => this.#onTimer(), wait);
	}

	#onTimer(): void {
		this.#timer = undefined;
		this.onLeave();
		if (this.#log.some(({ at }) => at > Date.now() - KEPT_FOR))
			this.#timer ??= setTimeout(() => this.#onTimer(), KEPT_FOR);
		else this.#clear();
	}

	/** By time, with each write after the one that it has read. `undefined` if one of those is missing. */
	#inOrder(): Logged[] | undefined {
		// Some browsers give an event the text that it really replaced, so a report takes its place.
		for (const report of this.#log.filter(({ awaitsEvent }) => awaitsEvent)) {
			const distance = ({ at }: Logged): number => Math.abs(at - report.at);
			const [event] = this.#log
				.filter(({ id, after, at }) => !id && after === report.after && at > report.at - QUIET)
				.sort((a, b) => distance(a) - distance(b));
			report.awaitsEvent = !event;
			this.#log = this.#log.filter((write) => write !== event);
		}
		const rest = [...this.#log].sort((a, b) => a.at - b.at || (`${a.id}` < `${b.id}` ? -1 : 1));
		const firsts = rest.filter(({ before }) => !rest.some(({ after }) => after === before));
		const starts = this.#start === undefined ? [firsts[0] ?? rest[0]] : [rest[0], ...firsts];
		const texts = new Set(starts.map((write) => write?.before));
		const ordered: Logged[] = [];
		while (rest.length) {
			const next = rest.findIndex(({ before }) => texts.has(before));
			if (next < 0) return;
			texts.add(rest[next].after);
			ordered.push(...rest.splice(next, 1));
		}
		return ordered;
	}

	/** Makes the edit of each write in turn. It returns nothing if none was overwritten on the way to `last`. */
	#replay(writes: Logged[], last: Text): unknown {
		const { codec, store, initial } = this.#entry;
		let hasForked = this.#start !== undefined;
		if (!hasForked && isOneChain(writes, last)) return;
		// `initial` and a step of `migrate` may make up ids. So a text stands for what was last made of it.
		const meanings = new Map<Text, unknown>();
		function read(text: Text): unknown {
			if (!meanings.has(text)) {
				const { value = initial } = (text && store.decode(text)) || {};
				meanings.set(text, dataOf(codec, capture(codec, value)));
			}
			return meanings.get(text);
		}
		try {
			let value = hasForked ? this.#start : read(writes[0].before);
			writes.forEach(({ before, after, isRepair, isRewrite }, at) => {
				// A repair from before any overlap that is known here holds edits that no logged write has.
				if (!isRepair || !hasForked) {
					value = mergeValues(this.#entry, [read(before), read(after), value], {
						removalWins: true
					});
				}
				if (isRewrite) meanings.set(before, read(after));
				hasForked ||= at > 0 && before !== writes[at - 1].after;
			});
			return value;
		} catch {
			// A text among them cannot be used, which was reported when it came.
		}
	}
}

function onMessage(data: Message): void {
	if (data.type !== 'writes') return;
	for (const { observer } of entriesAt<Entry>(data.address)) {
		if (observer instanceof Repair) observer.onReport(data.writes);
	}
}

export function observeWrites(entry: Entry): Repair | undefined {
	const { identity, address } = entry.location;
	if (identity !== 'localStorage' || !entry.followsTabs) return;
	tabs().listeners.add(onMessage);
	return new Repair(entry, (writes) => tabs().tell({ type: 'writes', address, writes }));
}

/** For a call that may be on `localStorage`. */
export const repairs: Step = () => ({ observeWrites });
