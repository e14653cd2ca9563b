import { DEV } from 'esm-env';
import { untrack } from 'svelte';
import { isSamePlace } from '../../base/storage.js';
import type { Entry } from '../../core/entry.js';
import { locate } from '../extension.js';
import type { Store } from '../../core/store.js';
import type { Step, Variable } from '../../core/variable.js';
import type { QueuedEntry } from '../queue.js';
import { Watcher } from '../watcher.svelte.js';
import { openStore } from '../wrapped-store.js';
import { MovingStore } from './moving-store.js';
import { Switch } from './switch.js';

/**
 * True if a `switchStorage` now gives another storage than an entry is on. One that makes its storage
 * anew on each call differs from itself, which counts only if it is known to have a reason.
 */
export function hasSwitched({ options, key, location }: Entry, hasReason: boolean): boolean {
	const now = locate(options, key);
	if (!isSamePlace(now, location)) return true;
	if (now.choice === location.choice) return false;
	return hasReason || now.choice === locate(options, key).choice;
}

/** Puts an entry on another store. What was unsaved stays so, and what was stored is stored again. */
export function changeStore(entry: Entry, target: Store): void {
	const { store, known, sent } = entry;
	const last = store instanceof MovingStore ? store : undefined;
	const earlier = last?.switch ? last.unfinished : [];
	const change = new Switch(earlier.length || !last?.switch?.isComplete ? last?.switch : undefined);
	for (const text of [known.text, sent?.text]) change.claim(text);
	const sources = [store, ...earlier].map(({ location }) => openStore(location, entry));
	entry.store = new MovingStore(target, sources, entry, change);
	entry.location = target.location;

	const { base, due } = known;
	const hasValue = due === 'store' || (!due && !known.error && typeof known.text === 'string');
	if (known.isReset) entry.markReset(base);
	else if (hasValue) entry.markMoved();
	else entry.markUnread(base);
}

/** The work that is under way ends on the old storage, and the next begins on the new one. */
export function switchOver(entry: QueuedEntry): void {
	const target = entry.settings.createStore!(entry);
	entry.stopListening();
	entry.location = target.location;
	entry.joinPage(target.location.address);
	entry.beforeNextWork = () => {
		entry.beforeNextWork = undefined;
		entry.failure = undefined;
		changeStore(entry, target);
	};
	entry.open();
	entry.request();
	entry.onEdit();
}

/** For a `switchStorage`. */
export const switches: Step = (setup) => {
	let visited: Entry | undefined;
	const watcher = new Watcher<Variable>(({ entry }) => {
		try {
			if (hasSwitched(entry, entry === visited)) untrack(() => switchOver(entry as QueuedEntry));
		} catch (error) {
			if (DEV) console.warn(`[svelte-persist-rune] "${entry.key}" keeps its storage.`, error);
		}
		visited = entry;
	});
	return { followers: [...(setup.followers ?? []), watcher] };
};
