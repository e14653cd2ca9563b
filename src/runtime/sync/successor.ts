import { run, type Job } from '../contracts/job.js';
import { isSamePlace, locate } from '../contracts/location.js';
import type { Storage } from '../contracts/options.js';
import { openStore, type EntryStore, type StoreOwner } from './entry-store.js';
import { Entry, type EntrySettings } from './entry.js';
import { Handover } from './handover.js';
import { MovingStore } from './moving-store.js';
import { settledOf, textsOf } from './state.js';

/**
 * Whether a `switchStorage` now gives another storage than an entry is on. One that makes its storage
 * anew on each call differs from itself, which counts only if it is known to have a reason.
 */
export function hasSwitched({ options, key, store }: Entry, hasReason: boolean): boolean {
	const now = locate(options as Storage, key);
	if (!isSamePlace(now, store.location)) return true;
	if (now.choice === store.location.choice) return false;
	return hasReason || now.choice === locate(options as Storage, key).choice;
}

/** For each entry that has come of a switch, its handover. */
const handovers = new WeakMap<Entry, Handover>();

/**
 * The entry that goes on from `old` on the storage that is chosen now.
 *
 * @param end Brings the work on the old entry to its end.
 */
export function succeed(old: Entry, settings: EntrySettings, end?: () => Job): Entry {
	const handover = new Handover();
	const earlier = handovers.has(old) ? (old.store as MovingStore).unfinished : [];
	function createStore(owner: StoreOwner): EntryStore {
		const locations = [old.store, ...earlier].map(({ location }) => location);
		const formers = locations.map((location) => openStore(location, owner));
		return new MovingStore(settings.createStore!(owner), formers, owner, handover);
	}
	const { key, format, local, initial } = old;
	const entry = new Entry({ key, settings: { ...settings, createStore }, format, local, initial });
	handovers.set(entry, handover);

	/** What was unsaved stays so, and what was stored is to be stored again. */
	function carryOver(): void {
		if (entry.state.kind === 'resetting') return;
		const { kind, base } = settledOf(old.state);
		if (kind === 'resetting') entry.dispatch({ type: 'reset', base });
		else if (kind !== 'saved' && kind !== 'outdated') entry.dispatch({ type: 'forgotten', base });
		else entry.dispatch({ type: 'missed', text: undefined, base, refill: true });
	}
	function* takeOver(): Job {
		carryOver();
		if (end) yield* end();
		const last = handovers.get(old);
		if (last && (earlier.length || !last.isComplete)) handover.inherit(last);
		for (const text of textsOf(old.state)) handover.claim(text);
		carryOver();
	}
	handover.done = run(takeOver());
	return entry;
}
