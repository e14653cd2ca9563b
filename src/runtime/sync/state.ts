import type { PersistError } from '../contracts/errors.js';
import type { Text } from '../contracts/options.js';
import type { Revision } from '../format/revision.js';

/** Every state has a base: what the variable holds when it has no unsaved edit. */
interface Based {
	base: Revision;
}

/** A state that follows from the storage's exact text, as it was last seen. */
interface Seen extends Based {
	text: Text;
}

interface Valued extends Seen {
	/** The time of the value's last change, or 0 if that is not kept. */
	changedAt: number;
	/** The text may mean something else than was read, and is backed up before it is overwritten. */
	doubtful?: boolean;
}

/** No read has succeeded yet. */
type Unread = { kind: 'unread' } & Based;
/** There is no entry, and none is wanted until the next edit. */
type Absent = { kind: 'absent' } & Seen;
/** The entry holds the base. */
type Saved = { kind: 'saved' } & Valued;
/** The entry is to be written even without an edit: it is in an old form, or missing. */
type Outdated = { kind: 'outdated' } & Valued;
/** The entry is to be removed, unless an edit comes first. */
type Expired = { kind: 'expired' } & Seen;
/** The entry's text cannot be used, and must not be lost. */
type Unusable = { kind: 'unusable'; error: PersistError } & Seen;
/**
 * The variable was reset. Whatever the entry holds no longer counts. With `only`, any other text is
 * newer than the reset, and is not removed.
 */
type Resetting = { kind: 'resetting'; only?: Text[] } & Based;

export type Settled = Unread | Absent | Saved | Outdated | Expired | Unusable | Resetting;

/** A write whose outcome is not known. One that has failed may have landed all the same. */
type Writing = { kind: 'writing'; before: Settled; after: Saved | Absent };

export type EntryState = Settled | Writing;

export type EntryEvent =
	/** The storage has answered with this text. */
	| { type: 'seen'; text: Text }
	/** New text holds a value, which the variable has taken in. */
	| ({ type: 'found'; outdated: boolean } & Valued)
	/** There is no value: no entry, or expired text. With `refill`, the variable is to be stored. */
	| ({ type: 'missed'; refill: boolean } & Seen)
	| { type: 'refused'; text: Text; error: PersistError }
	| ({ type: 'sent' } & Valued)
	| { type: 'landed' }
	| ({ type: 'reset'; only?: Text[] } & Based)
	| ({ type: 'forgotten' } & Based);

/** What is known for sure, whatever becomes of a write. */
export const settledOf = (state: EntryState): Settled =>
	state.kind === 'writing' ? state.before : state;

export const hasSeen = (state: EntryState, text: Text): boolean =>
	'text' in state && state.text === text;

/** The texts that the entry may hold, as far as is known, the older first. */
export const textsOf = (state: EntryState): Text[] =>
	state.kind === 'writing'
		? [...textsOf(state.before), state.after.text]
		: 'text' in state
			? [state.text]
			: [];

export function transition(state: EntryState, event: EntryEvent): EntryState {
	switch (event.type) {
		case 'seen':
			if (state.kind !== 'writing') return state;
			if (hasSeen(state.after, event.text)) return state.after;
			// Any other text leaves open whether it was written over ours, or in place of it.
			return hasSeen(state.before, event.text) || state.before.kind === 'resetting'
				? state.before
				: state;
		case 'found': {
			const { base, text, changedAt, doubtful } = event;
			return { kind: event.outdated ? 'outdated' : 'saved', base, text, changedAt, doubtful };
		}
		case 'missed': {
			const { base, text } = event;
			if (event.refill) return { kind: 'outdated', base, text, changedAt: 0 };
			return { kind: text === undefined ? 'absent' : 'expired', base, text };
		}
		case 'refused':
			return {
				kind: 'unusable',
				base: settledOf(state).base,
				text: event.text,
				error: event.error
			};
		case 'sent': {
			const { base, text, changedAt } = event;
			const after: Saved | Absent =
				text === undefined
					? { kind: 'absent', base, text }
					: { kind: 'saved', base, text, changedAt };
			return { kind: 'writing', before: settledOf(state), after };
		}
		case 'landed':
			return state.kind === 'writing' ? state.after : state;
		case 'reset':
			return { kind: 'resetting', base: event.base, only: event.only };
		case 'forgotten':
			return { kind: 'unread', base: event.base };
	}
}

/** What a write has to do. */
export function plan(state: Settled, edited: boolean): 'nothing' | 'store' | 'remove' {
	if (edited || state.kind === 'outdated') return 'store';
	return state.kind === 'expired' || state.kind === 'resetting' ? 'remove' : 'nothing';
}

/** Whether the text needs a backup before anything takes its place. */
export const isPrecious = (state: Settled): boolean =>
	state.kind === 'unusable' || ('doubtful' in state && !!state.doubtful);
