import { DEV } from 'esm-env';
import { report, toError, type PersistError } from '../contracts/errors.js';
import type { Job } from '../contracts/job.js';
import { present, type Guarded } from '../contracts/location.js';
import type { Options, Text, Update } from '../contracts/options.js';
import type { Decoded, Format } from '../format/format.js';
import { areEqual, type Revision } from '../format/revision.js';
import { warnOnce } from '../platform/warn.js';
import { merge, type MergeRules } from '../value/merge.js';
import type { Snapshot } from '../value/snapshot.js';
import type { EntryStore } from './entry-store.js';
import { hasSeen, isPrecious, plan, settledOf, transition } from './state.js';
import type { EntryEvent, EntryState } from './state.js';

/** The variable, as its entry sees it. */
export interface Local {
	/** With `recheck`, it also looks for changes in parts that do not announce them. */
	current(recheck?: boolean): Revision;
	/** Takes a value from outside. The fields that are never stored stay as they are. */
	take(snapshot: Snapshot): void;
	/** Evaluates the initial value anew. It stays the app's, and is only read. */
	initial(): unknown;
	/** Starts over with a copy of an initial value. A reset is the app's own edit. */
	restart(initial: unknown, cause: 'edit' | 'storage'): void;
}

export interface EntrySettings {
	options: Options;
	rules?: MergeRules;
}

/** Why the storage was read. Only a write leaves the variable alone when it finds no entry. */
export type Cause = 'read' | 'expiry' | 'write';

export interface EntryParts {
	key: string;
	settings: EntrySettings;
	format: Format;
	store: EntryStore;
	local: Local;
	/** The initial value that `local` holds a copy of. */
	initial: unknown;
}

/** One variable's view of one stored entry. It turns the storage's answers into events. */
export class Entry {
	readonly key: string;
	readonly store: EntryStore;
	local: Local;
	state: EntryState;
	/** Whether the last text that came from the storage held a value. */
	foundValue = false;
	readonly #settings: EntrySettings;
	readonly #format: Format;
	#initial: unknown;

	constructor({ key, settings, format, store, local, initial }: EntryParts) {
		this.key = key;
		this.store = store;
		this.local = local;
		this.state = { kind: 'unread', base: local.current() };
		this.#settings = settings;
		this.#format = format;
		this.#initial = initial;
	}

	/** The initial value, as it was last evaluated. */
	get initial(): unknown {
		return this.#initial;
	}

	/** Why the stored text cannot be used. */
	get problem(): PersistError | undefined {
		const state = settledOf(this.state);
		return state.kind === 'unusable' ? state.error : undefined;
	}

	/** Whether the entry needs a write even without an edit. */
	get owesWrite(): boolean {
		return plan(settledOf(this.state), false) !== 'nothing';
	}

	/** After a write of unknown outcome, even a variable that is back at its base needs another. */
	isEdited(recheck?: boolean): boolean {
		const current = this.local.current(recheck);
		return this.state.kind === 'writing' || !areEqual(current, this.state.base);
	}

	/** Takes in the text that the storage holds now, and keeps unsaved edits. */
	receive(answer: Text | null, cause: Cause): void {
		const text = present(answer);
		this.#dispatch({ type: 'seen', text });
		if (this.state.kind === 'resetting') return;
		if (hasSeen(this.state, text) && (cause !== 'expiry' || this.isEdited())) return;

		// An edit that cannot be serialized cannot be merged either, and must not be overwritten.
		const edit = this.isEdited(true)
			? this.#serializing(() => stored(this.local.current()))
			: undefined;
		try {
			const found = text === undefined ? text : this.store.decode(text, this.#initial);
			this.foundValue = !!found;
			this.#dispatch(found ? this.#takeIn(found, text, edit) : this.#doWithout(text, cause, edit));
		} catch (thrown) {
			const error = toError('unreadable', this.key, thrown);
			this.#dispatch({ type: 'refused', text, error });
			report(error, this.#settings.options.onError);
		}
	}

	/** Reads, merges, and writes what there is to write. Says whether it sent anything. */
	*save(): Job<boolean> {
		let backedUp: Text;
		let sent = false;
		for (;;) {
			let blocking: Text;
			const change: Update = (answer) => {
				this.receive(answer, 'write');
				const state = settledOf(this.state);
				const edited = this.isEdited();
				const action = plan(state, edited);
				blocking = undefined;
				if (action === 'nothing') return answer;

				// What is not text cannot be compared, and so not backed up.
				const { problem } = this;
				if (problem && (problem.code === 'newer_version' || typeof answer !== 'string'))
					throw problem;
				const keepsTime = !edited && 'changedAt' in state && state.changedAt;
				const changedAt = this.#settings.options.ttl ? keepsTime || Date.now() : 0;
				const base = this.local.current();
				const text =
					action === 'store'
						? this.#serializing(() => this.store.encode(base, changedAt))
						: undefined;

				if (isPrecious(state) && answer !== backedUp) return (blocking = answer);
				this.#dispatch({ type: 'sent', text, base, changedAt });
				sent = true;
				return text;
			};
			const known = settledOf(this.state);
			if ('text' in known) change.lastSeen = known;

			yield* this.store.update(change);
			this.#dispatch({ type: 'landed' });
			if (blocking === undefined) return sent;
			yield* this.store.backUp(blocking);
			backedUp = blocking;
		}
	}

	/** Takes the variable back to its initial value. The next write removes the entry. */
	reset(): void {
		this.#restart('edit');
		this.#dispatch({ type: 'reset', base: this.local.current() });
	}

	/** Drops unsaved edits and all that is known of the entry, as if the variable were new. */
	forget(): void {
		this.#restart('storage');
		this.#dispatch({ type: 'forgotten', base: this.local.current() });
	}

	#dispatch(event: EntryEvent): void {
		this.state = transition(this.state, event);
	}

	#restart(cause: 'edit' | 'storage'): void {
		this.#initial = this.local.initial();
		this.local.restart(this.#initial, cause);
	}

	#takeIn(found: Decoded, text: Text, edit?: Snapshot): EntryEvent {
		const { snapshot, changedAt, doubtful } = found;
		// Later on, another declaration may be storing those fields on purpose.
		const outdated = found.outdated || (found.tooFull && this.state.kind === 'unread');
		let base: Revision;
		if (edit) base = this.#join(edit, snapshot);
		else {
			this.local.take(snapshot);
			// Whatever the variable has made of the value is no edit, and is not written back.
			base = this.local.current();
		}
		return { type: 'found', text, base, changedAt, outdated, doubtful };
	}

	#doWithout(text: Text, cause: Cause, edit?: Snapshot): EntryEvent {
		const { kind, base } = settledOf(this.state);
		if (kind === 'unread') return { type: 'missed', text, base, refill: this.#maySeed() };
		if (cause === 'write') return { type: 'missed', text, base, refill: kind !== 'expired' };
		if (edit) {
			this.#initial = this.local.initial();
			const theirs = { value: this.#initial, plain: false };
			return { type: 'missed', text, base: this.#join(edit, theirs), refill: false };
		}
		this.#restart('storage');
		return { type: 'missed', text, base: this.local.current(), refill: false };
	}

	#maySeed(): boolean {
		const { storage, address } = this.store.location;
		const isInSight = (storage.storageWrite as Guarded).isInSight?.(address) ?? true;
		return (
			isInSight && this.#settings.options.writeInitial !== false && this.#initial !== undefined
		);
	}

	/** Gives the variable both its own edit and their value, and returns the new base. */
	#join(mine: Snapshot, snapshot: Snapshot): Revision {
		const { state } = this;
		const theirs = this.#format.capture(snapshot);
		let { rules } = this.#settings;
		if (DEV && state.kind === 'unread')
			rules = { ...rules, onConflict: () => warnOfEarlyEdit(this.key) };

		let base = valueOrNothing(settledOf(state).base);
		let merged = theirs.value();
		// A failed write may lie beneath their value or not. As a step of its own, it is right both ways.
		if (state.kind === 'writing') {
			const sent = state.after.base.value();
			merged = merge(base, sent, merged, rules);
			base = sent;
		}
		merged = merge(base, mine.value, merged, rules);
		const value = this.#format.restore(merged, this.#initial);
		this.local.take({ value, plain: mine.plain && theirs.exact && value === merged });
		return theirs;
	}

	#serializing<T>(task: () => T): T {
		try {
			return task();
		} catch (error) {
			throw toError('unserializable', this.key, error);
		}
	}
}

const stored = (revision: Revision): Snapshot => ({
	value: revision.value(),
	plain: revision.exact
});

/** An initial value that cannot be serialized is no base to merge from. */
function valueOrNothing(revision: Revision): unknown {
	try {
		return revision.value();
	} catch {
		return undefined;
	}
}

function warnOfEarlyEdit(key: string): void {
	warnOnce(
		`"${key}" was edited before its storage had loaded, and the edit has replaced a stored value. ` +
			'Wait for `$persist.of(variable).loaded` before editing.'
	);
}
