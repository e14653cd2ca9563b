import type { PersistError } from '../contracts/errors.js';
import type { Form } from '../contracts/form.js';
import type { Entry } from '../sync/entry.js';
import type { Outcome, Task } from '../sync/scheduler.js';
import { isObject } from '../value/shape.js';
import type { Snapshot } from '../value/snapshot.js';
import type { Setup } from './setup.js';

/** What generated code knows of one `$persist` call. */
export interface Declaration<Key = string> {
	initial(): unknown;
	key: Key;
	setup: Setup;
	form: Form;
	get(): unknown;
	/** Missing where Svelte allows no assignment. */
	set?(value: unknown): void;
}

/** A variable's link to the entry of its current key. */
export interface Link {
	readonly entry: Entry;
	readonly ready: boolean;
	readonly pending: boolean;
	readonly error: PersistError | undefined;
	/** The link that has taken its place, on another storage. */
	readonly successor?: Link;
	request(...tasks: Task[]): Outcome;
}

export type VariableEvent =
	/** The app may have changed the value. */
	| 'edit'
	/** The value has come from the storage. */
	| 'storage'
	/** The value has started over, and has nothing to do with the one before. */
	| 'start'
	/** The link, or its status, has changed. */
	| 'status';

/** The runtime's side of one `$persist` call: all that handles and add-ons work with. */
export interface Variable {
	readonly setup: Setup;
	readonly form: Form;
	readonly link: Link;
	/** Whether its component is gone, or a subclass has declared its field again. */
	readonly isGone?: boolean;
	/** The live value. */
	readonly value: unknown;
	/** Loads, and gives the value for `$state`. */
	start(): unknown;
	snapshot(): Snapshot;
	/** Changes the value as an edit of the app would, with as few changes as it can. */
	assign(snapshot: Snapshot): void;
	observe(listener: (event: VariableEvent) => void): void;
	/** A subclass has declared the field again, and the variable must leave it alone. */
	abandon(): void;
}

/** For `$persist.of`: the variable that each object is the value of. */
export const variables = new WeakMap<object, Variable>();

export function register(variable: Variable, value: unknown): void {
	if (!isObject(value)) return;
	// An object that one variable takes from another stays that other's, for as long as it is.
	const holder = variables.get(value);
	if (holder !== variable && holder?.value !== value) variables.set(value, variable);
}
