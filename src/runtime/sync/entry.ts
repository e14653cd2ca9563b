import { DEV } from 'esm-env';
import { report, toError, type PersistError } from '../contracts/errors.js';
import type { Job } from '../contracts/job.js';
import { isInSight, present } from '../contracts/location.js';
import type { Options, Text, Update, Write } from '../contracts/options.js';
import type { Decoded, Format } from '../format/format.js';
import { areEqual, type Revision } from '../format/revision.js';
import { warnOnce } from '../platform/warn.js';
import { merge, type MergeRules } from '../value/merge.js';
import type { Snapshot } from '../value/snapshot.js';
import { TextStore, type EntryStore, type StoreOwner } from './entry-store.js';
import { hasSeen, isPrecious, plan, settledOf, textsOf, transition } from './state.js';
import type { EntryEvent, EntryState } from './state.js';

/** Why a variable starts over: by the app's own edit, by the storage, or with no way back. */
export type Restart = 'edit' | 'storage' | 'start';

/** The variable, as its entry sees it. */
export interface Local {
	/** With `recheck`, it also looks for changes in parts that do not announce them. */
	current(recheck?: boolean): Revision;
	/** Takes a value from outside. The fields that are never stored stay as they are. */
	take(snapshot: Snapshot): void;
	/** Evaluates the initial value anew. It stays the app's, and is only read. */
	initial(): unknown;
	/** Starts over with a copy of an initial value. */
	restart(initial: unknown, cause: Restart): void;
}

/** A step that is absent is one that the declaration cannot need. */
export interface EntrySettings {
	options: Options;
	rules?: MergeRules;
	/** Without it, the value is one text under its key in `options`. */
	createStore?(owner: StoreOwner): EntryStore;
	/** A merge with the app's rules. It throws if they fail. */
	merge?(sides: [unknown, unknown, unknown], rules: MergeRules, owner: StoreOwner): unknown;
	isEnabled?(): boolean;
}

/** Why the storage was read. Only a write leaves the variable alone when it finds no entry. */
export type Cause = 'read' | 'expiry' | 'write';

export interface EntryParts {
	key: string;
	settings: EntrySettings;
	format: Format;
	local: Local;
	/** The initial value that `local` holds a copy of. */
	initial: unknown;
}

/** What the last new text from the storage has brought. */
export interface Arrival {
	kind: 'value' | 'migrated' | 'expired' | 'nothing';
	at: number;
	text: Text;
}

/** One variable's view of one stored entry. It turns the storage's answers into events. */
export class Entry implements StoreOwner {
	readonly key: string;
	readonly options: Options;
	readonly format: Format;
	readonly store: EntryStore;
	local: Local;
	/** The initial value, as it was last evaluated. */
	initial: unknown;
	state: EntryState;
	arrival: Arrival | undefined;
	readonly #settings: EntrySettings;
	/** Whether the app's rules have failed in the merge that is under way. */
	#mergeFailed = false;
	/** The last comparison with the base. One save asks for it several times. */
	#compared: { current: Revision; base: Revision; differs: boolean } | undefined;

	constructor({ key, settings, format, local, initial }: EntryParts) {
		this.key = key;
		this.options = settings.options;
		this.format = format;
		this.local = local;
		this.initial = initial;
		this.state = { kind: 'unread', base: local.current() };
		this.#settings = settings;
		const storage = settings.options as Required<Options>;
		this.store = settings.createStore?.(this) ?? new TextStore({ storage, address: key }, this);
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

	isEnabled(): boolean {
		return this.#settings.isEnabled?.() ?? true;
	}

	/** After a write of unknown outcome, even a variable that is back at its base needs another. */
	isEdited(recheck?: boolean): boolean {
		const current = this.local.current(recheck);
		if (this.state.kind === 'writing') return true;
		const { base } = this.state;
		if (this.#compared?.current !== current || this.#compared.base !== base) {
			this.#compared = { current, base, differs: !areEqual(current, base) };
		}
		return this.#compared.differs;
	}

	unsaved(): Revision | undefined {
		return this.isEnabled() && this.isEdited() ? this.local.current() : undefined;
	}

	dispatch(event: EntryEvent): void {
		this.state = transition(this.state, event);
	}

	/** Takes in the text that the storage holds now, and keeps unsaved edits. */
	receive(answer: Text | null, cause: Cause): void {
		const text = present(answer);
		this.dispatch({ type: 'seen', text });
		if (this.state.kind === 'resetting') return;
		if (hasSeen(this.state, text) && (cause !== 'expiry' || this.isEdited())) return;

		// An edit that cannot be serialized cannot be merged either, and must not be overwritten.
		const edit = this.isEdited(true)
			? this.#serializing(() => stored(this.local.current()))
			: undefined;
		try {
			const found = text === undefined ? text : this.store.decode(text);
			this.arrival = { kind: kindOf(found, text), at: Date.now(), text };
			this.dispatch(found ? this.#takeIn(found, text, edit) : this.#doWithout(text, cause, edit));
		} catch (thrown) {
			const error = toError('unreadable', this.key, thrown);
			this.dispatch({ type: 'refused', text, error });
			report(error, this.options.onError);
		}
	}

	/** Reads, merges, and writes what there is to write. Gives that write, if there was one. */
	*save(): Job<Write | undefined> {
		let backedUp: Text;
		let write: Write | undefined;
		for (;;) {
			let blocking: Text;
			const change: Update = (given) => {
				// Comparing two long texts takes time, unless they are one string.
				const answer = textsOf(this.state).find((text) => text === given) ?? given;
				this.receive(answer, 'write');
				blocking = undefined;
				const sending = this.#prepare(answer);
				if (!sending) return answer;
				if (isPrecious(settledOf(this.state)) && answer !== backedUp) return (blocking = answer);
				this.dispatch(sending);
				write = { before: answer, after: sending.text };
				return sending.text;
			};
			const known = settledOf(this.state);
			if ('text' in known) change.lastSeen = known;
			change.resets = known.kind === 'resetting';

			yield* this.store.update(change);
			this.dispatch({ type: 'landed' });
			if (blocking === undefined) return write;
			yield* this.store.backUp(blocking);
			backedUp = blocking;
		}
	}

	/**
	 * Takes the variable back to its initial value. The next write removes the entry.
	 *
	 * @param askedAt When another tab asked for it. What that tab has stored since then stays.
	 */
	reset(cause: Restart = 'edit', askedAt?: number): void {
		const { arrival } = this;
		const isOlder = (text: Text): boolean => text !== arrival?.text || arrival!.at <= askedAt!;
		const only = askedAt ? textsOf(this.state).filter((text) => text && isOlder(text)) : undefined;
		this.#restart(cause);
		this.dispatch({ type: 'reset', base: this.local.current(), only });
	}

	/** Drops unsaved edits and all that is known of the entry, as if the variable were new. */
	forget(): void {
		this.#restart('storage');
		this.dispatch({ type: 'forgotten', base: this.local.current() });
	}

	/** Joins two edits by the app's rules, or if those fail, by the built-in ones. */
	merge(base: unknown, mine: unknown, theirs: unknown, further?: MergeRules): unknown {
		const rules = { ...this.#settings.rules, ...further };
		if (!this.#settings.merge) return merge(base, mine, theirs, rules);
		try {
			return this.#settings.merge([base, mine, theirs], rules, this);
		} catch (error) {
			this.#mergeFailed = true;
			report(toError('merge_failed', this.key, error), this.options.onError);
			return merge(base, mine, theirs, { ...rules, identify: undefined });
		}
	}

	/** The write that is due, now that the storage is known to hold `answer`. */
	#prepare(answer: Text): (EntryEvent & { type: 'sent' }) | undefined {
		const state = settledOf(this.state);
		const edited = !!this.unsaved();
		const action = plan(state, edited);
		if (action === 'nothing' || (action === 'store' && !this.isEnabled())) return;

		// What is not text cannot be compared, and so not backed up.
		const { problem } = this;
		if (problem && (problem.code === 'newer_version' || typeof answer !== 'string')) throw problem;
		if (action === 'remove') {
			const gone = { text: undefined, base: state.base };
			const isSpared = state.kind === 'resetting' && state.only?.includes(answer) === false;
			if (!isSpared) return { type: 'sent', ...gone, changedAt: 0 };
			return void this.dispatch({ type: 'missed', ...gone, refill: false });
		}

		const keepsTime = !edited && 'changedAt' in state && state.changedAt;
		const changedAt = this.options.ttl ? keepsTime || Date.now() : 0;
		const base = this.local.current();
		const text = this.#serializing(() => this.store.encode(base, changedAt));
		return { type: 'sent', text, base, changedAt };
	}

	#restart(cause: Restart): void {
		this.initial = this.local.initial();
		this.local.restart(this.initial, cause);
	}

	#takeIn(found: Decoded, text: Text, edit?: Snapshot): EntryEvent {
		const { snapshot, changedAt } = found;
		// Later on, another declaration may be storing those fields on purpose.
		const outdated = found.outdated || (found.tooFull && this.state.kind === 'unread');
		this.#mergeFailed = false;
		if (!edit) this.local.take(snapshot);
		// Whatever the variable has made of the value is no edit, and is not written back.
		const base = edit ? this.#join(edit, snapshot) : this.local.current();
		const doubtful = found.doubtful || this.#mergeFailed;
		return { type: 'found', text, base, changedAt, outdated, doubtful };
	}

	#doWithout(text: Text, cause: Cause, edit?: Snapshot): EntryEvent {
		const { kind, base } = settledOf(this.state);
		if (kind === 'unread') return { type: 'missed', text, base, refill: this.#maySeed() };
		if (cause === 'write') return { type: 'missed', text, base, refill: kind !== 'expired' };
		if (edit) {
			this.initial = this.local.initial();
			const theirs = { value: this.initial, plain: false };
			return { type: 'missed', text, base: this.#join(edit, theirs), refill: false };
		}
		this.#restart('storage');
		return { type: 'missed', text, base: this.local.current(), refill: false };
	}

	#maySeed(): boolean {
		const isWanted = this.options.writeInitial !== false && this.initial !== undefined;
		return isWanted && isInSight(this.store.location);
	}

	/** Gives the variable both its own edit and their value, and returns the new base. */
	#join(mine: Snapshot, snapshot: Snapshot): Revision {
		const { state } = this;
		const theirs = this.format.capture(snapshot);
		const warns = DEV && state.kind === 'unread';
		const rules = warns ? { onConflict: () => warnOfEarlyEdit(this.key) } : undefined;

		let base = valueOrNothing(settledOf(state).base);
		let merged = theirs.value();
		// A failed write may lie beneath their value or not. As a step of its own, it is right both ways.
		if (state.kind === 'writing') {
			const sent = state.after.base.value();
			merged = this.merge(base, sent, merged, rules);
			base = sent;
		}
		merged = this.merge(base, mine.value, merged, rules);
		const value = this.format.restore(merged, this.initial);
		const plain = mine.plain && theirs.exact && value === merged && !this.options.merge;
		this.local.take({ value, plain });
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

function kindOf(found: Decoded | undefined, text: Text): Arrival['kind'] {
	if (found) return found.migrated ? 'migrated' : 'value';
	return text === undefined ? 'nothing' : 'expired';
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
