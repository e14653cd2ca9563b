// What the variables of browsers and servers have in common.
import { IN_BROWSER } from '../base/environment.js';
import type { Form } from '../base/options.js';
import { isObject, type Container } from '../value/shape.js';
import type { Payload, Restore } from './codec.js';
import type { Entry, EntrySettings } from './entry.js';

/** A variable at one moment. */
export interface Reading {
	/** Its value, or a copy of that value's objects and arrays. With a mapping, its data. */
	value: unknown;
	/** True if `value` is JSON data that never changes. Otherwise its parts may be the app's own. */
	isPlain?: boolean;
	payload: Payload;
}

/** Keeps a variable in step with something reactive: its key, `enabled` or `switchStorage`. */
export interface Follower<Followed = Variable> {
	/** With `isOwned`, it is called from within the running component or effect. */
	follow(variable: Followed, isOwned: boolean): void;
}

/**
 * The options with their defaults, and the features that a call can need. Generated code passes the
 * smallest set-up that fits the call, so a bundle has no other feature.
 */
export interface Setup extends EntrySettings {
	/** The kind of variable, in a browser. */
	Variable: new (declaration: Declaration<never>) => Variable;
	/** The kind for `$persist.raw`, if that is not the usual one. */
	RawVariable?: Setup['Variable'];
	/** Without it, a plain `Entry`. */
	Entry?: typeof Entry;
	followers?: Follower[];
	/** Opens a new entry, at once or later. Without it, that is at once. */
	open?(entry: Entry): void;
	/** Copies `initial`. Without it, that is a literal which nothing else holds. */
	copy?(initial: unknown): unknown;
	/** Makes a `SvelteMap` or the like equal to `next` in place, and says whether it could. */
	refill?(live: object, next: unknown): boolean;
	/** Checks for JSON data. Without it, that is what the storage gives, and nothing else. */
	isPlain?(value: unknown): boolean;
	/** Without it, only long lists are tracked lazily, and only once they have loaded. */
	createLazy?(container: Container, isRoot: boolean, isLoading?: boolean): object | undefined;
	/** The parts of which features make the codec. */
	restore?: Restore;
	projection?: Projection;
	check?(value: unknown, isParsed?: boolean): unknown;
	/** Migrates, fills and validates a parsed value, or throws the error of the step that fails. */
	upgrade?(value: unknown, version: number, initial: unknown): Upgraded;
}

export interface Upgraded {
	value: unknown;
	lacksFields?: boolean;
}

/** What `pick` and `omit` do to a value. */
export interface Projection {
	/** The stored parts of `stored`, with the other parts of `local`, or without any. */
	overlay(stored: unknown, local?: unknown): unknown;
	/** A stored value, with copies of the other parts of `initial`. */
	complete(stored: unknown, initial: unknown): unknown;
	/** True if a stored value holds parts that are not to be stored. */
	hasOmitted(stored: unknown): boolean;
}

/** A feature. It adds to a set-up, if that has the feature's options. */
export type Step = (setup: Setup) => Partial<Setup> | undefined;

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

export type VariableEvent =
	/** The app may have changed the value. */
	| 'edit'
	/** The value has come from the storage. */
	| 'storage'
	/** The value has started over, and has nothing to do with the one before. */
	| 'start'
	/** The entry, or its status, has changed. */
	| 'status';

/** The runtime's side of one `$persist` call: all that handles and add-ons work with. */
export interface Variable {
	readonly declaration: Declaration<unknown>;
	/** The entry of its current key. */
	readonly entry: Entry;
	/** True if its component is gone, or a subclass has declared its field again. */
	isGone?: boolean;
	/** The live value. */
	readonly value: unknown;
	/** Set by `observe`. */
	onEvent?(event: VariableEvent): void;
	/** Loads, and returns the value for `$state`. */
	start(): unknown;
	read(): Reading;
	/** Changes the value as an edit of the app would, with as few changes as it can. It takes what `read` gives. */
	assign(value: unknown): void;
}

const listenersOf = new WeakMap<Variable, Set<(event: VariableEvent) => void>>();

/** Returns the function that stops observing. On a server, a listener would outlive the request. */
export function observe(variable: Variable, listener: (event: VariableEvent) => void): () => void {
	const listeners = listenersOf.get(variable) ?? new Set();
	if (IN_BROWSER) {
		listeners.add(listener);
		listenersOf.set(variable, listeners);
	}
	variable.onEvent ??= (event) => listeners.forEach((each) => each(event));
	return () => void listeners.delete(listener);
}

/** For `$persist.of`: the variable that each object is the value of. */
export const variables = new WeakMap<object, Variable>();

export function register(variable: Variable, value: unknown): void {
	if (!isObject(value)) return;
	// An object that one variable takes from another stays that other's, for as long as it is.
	const current = variables.get(value);
	if (current !== variable && current?.value !== value) variables.set(value, variable);
}

/** The variables of each object's public fields. */
export const fields = new WeakMap<object, Map<string, Variable>>();

/** Starts the variable of a public field. */
export function startField(variable: Variable, owner: object, name: string): unknown {
	const known = fields.get(owner) ?? new Map<string, Variable>();
	// A subclass has declared the field again, and the earlier variable must leave it alone.
	const earlier = known.get(name);
	if (earlier && IN_BROWSER) {
		earlier.isGone = true;
		earlier.entry.abandon();
	}
	known.set(name, variable);
	fields.set(owner, known);
	return variable.start();
}

/** On the global object, because the inspector is bundled apart from the runtime. */
export const inspection = globalThis as {
	/** In development, gets each new variable. */
	__sveltePersistRuneInspector?(variable: Variable): void;
};
