import type { Form } from '../contracts/form.js';
import type { Options, Serializer, Storage } from '../contracts/options.js';
import type { FormatSettings } from '../format/format.js';
import type { Connection, ConnectionSettings } from '../sync/connection.js';
import type { Entry, EntrySettings } from '../sync/entry.js';
import type { Tracked, Tracker } from './tracking/tracker.js';

/** A variable in a browser, as those who can change its link see it. */
export interface Followed {
	readonly setup: EntrySettings;
	readonly link: Connection;
	/** Goes on with another entry. The value stays as it is. */
	attach(entry: Entry): void;
}

/** Keeps a variable in step with something reactive: its key, `enabled` or `switchStorage`. */
export interface Follower<Variable = Followed> {
	/** It is called from within the running component or effect if `owned`. */
	follow(variable: Variable, owned: boolean): void;
}

/**
 * The options with their defaults, and the steps that a declaration can need. Generated code passes
 * the smallest set-up that fits the call, so a bundle has no other step.
 */
export interface Setup extends FormatSettings, EntrySettings, ConnectionSettings {
	options: Options & Serializer & Storage;
	createTracker(variable: Tracked, form: Form, setup: Setup): Tracker;
	/** Without it, a plain `Connection`. */
	Connection?: typeof Connection;
	followers?: Follower[];
	/** Calls `open` once the storage may be read. Without it, that is at once. */
	whenMounted?(open: () => void): void;
}

/** Adds what some options need to a set-up, if it has those options. */
export type Step = (setup: Setup) => Partial<Setup> | undefined;
