import type { PersistError } from './errors.js';

export type Awaitable<T> = T | PromiseLike<T>;

/* eslint-disable @typescript-eslint/no-explicit-any -- stored data has no static type */

/** Turns a value into text and back. */
export interface PersistentRunesSerializer {
	serialize(value: any): string;
	deserialize(text: string): any;
}

/** Keeps text under a key. Every method may return a promise. */
export interface PersistentRunesStorage {
	/** `undefined` or `null` means that nothing is stored. */
	storageRead(key: string): Awaitable<string | null | undefined>;
	storageWrite(key: string, text: string): unknown;
	/** Without it, an entry is removed by writing the text `undefined`. */
	storageRemove?(key: string): unknown;
	/** Calls `notify` when the entry may have changed. Returns the function that unsubscribes. */
	storageSubscribe?(key: string, notify: () => void): Awaitable<() => void>;
	/**
	 * Reads the entry, passes its text to `change` and stores the result, with no write in between.
	 * `undefined` stands for no entry on both sides. `change` may be called again to retry.
	 */
	storageUpdate?(key: string, change: (text: string | undefined) => string | undefined): unknown;
	/** The keys of all its entries. `resetAll` needs it. */
	storageKeys?(): Awaitable<Iterable<string>>;
}

/** The part of a [Standard Schema](https://standardschema.dev) that is used. */
interface StandardSchema {
	readonly '~standard': { validate(value: unknown): Awaitable<Validation> };
}

export interface Validation {
	readonly value?: unknown;
	readonly issues?: ReadonlyArray<{
		readonly message: string;
		readonly path?: ReadonlyArray<PropertyKey | { readonly key: PropertyKey }> | undefined;
	}>;
}

type Leaf = Date | RegExp | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown> | (() => unknown);

/** The dotted paths into `T`, six levels deep. A path passes through an array to each item. */
type Path<T, Depth extends unknown[] = []> = Depth['length'] extends 6
	? never
	: T extends Leaf
		? never
		: T extends ReadonlyArray<infer Item>
			? Path<Item, [...Depth, 0]>
			: T extends object
				? {
						[K in keyof T & string]: K | '*' | `${K | '*'}.${Path<T[K], [...Depth, 0]>}`;
					}[keyof T & string]
				: never;

/** Options without a type of their own fit every variable. */
type Paths<T> = ReadonlyArray<
	unknown extends T ? any : [Path<T>] extends [never] ? string : Path<T>
>;

/** Where a value used to be. A part that it does not name is as it is now. */
export interface Source
	extends Partial<PersistentRunesSerializer>, Partial<PersistentRunesStorage> {
	/** The old key, or a function that makes it from the current one. */
	key?: string | ((key: string) => string);
}

/** The third argument of `$persist`. The defaults are JSON and `localStorage`. */
export interface PersistentRunesOptions<T = any>
	extends Partial<PersistentRunesSerializer>, Partial<PersistentRunesStorage> {
	/** Follow changes made in other tabs. Default: `true`. */
	sync?: boolean;
	/** Store `initial` when nothing is stored. Default: `true`. */
	writeInitial?: boolean;
	/** Store only after this many milliseconds without a change. */
	debounce?: number;
	/** Store at most once in this many milliseconds. With `debounce`, it is the longest wait. */
	throttle?: number;
	/** The version of the value's shape, a whole number. A value stored without one is version 0. */
	version?: number;
	/** For each version, the function that makes it from the version before. */
	migrate?: Record<number, (previous: any) => unknown>;
	/** Fill fields that the stored value lacks from `initial`, at any depth. Default: `false`. */
	mergeDefaults?: boolean;
	/** Checks stored values: a Standard Schema, or a function that returns the value or throws. */
	schema?: StandardSchema | ((value: any) => unknown);
	/** Forget the value this many milliseconds after its last change. */
	ttl?: number;
	/** Store only these dotted paths. `*` stands for every key of a record. */
	pick?: Paths<T>;
	/** Never store these dotted paths. `*` stands for every key of a record. */
	omit?: Paths<T>;
	/** Reactive. While it gives false, the storage is neither read nor written. */
	enabled?(): boolean;
	/** Where the value used to be: `{ key }`, a storage, a serializer, a mix of them, or a list. */
	from?: Source | readonly Source[];
	/** Gives the id by which an object in a list is matched. Default, and for `undefined`: `item.id`. */
	identify?(item: any): unknown;
	/** Replaces the built-in merge. It is called whenever this tab and the storage have both changed. */
	merge?(base: T, mine: T, theirs: T): T;
	/** Keep `initial` until the component has mounted. */
	afterMount?: boolean;
	/** Gets every failure. Default: one `console.error` for each key and code. */
	onError?(error: PersistError): void;
}

type NoPromise<Result> = 0 extends 1 & Result
	? unknown
	: [Extract<Result, PromiseLike<unknown>>] extends [never]
		? unknown
		: 'a step of migrate must not be async';

/** Makes an `async` step a type error. No plain type does that, and still takes a step that gives `unknown`. */
export interface SynchronousSteps<Results> {
	migrate?: {
		[Version in keyof Results]: (previous: any) => Results[Version] & NoPromise<Results[Version]>;
	};
}

export type Options = PersistentRunesOptions;
export type Serializer = PersistentRunesSerializer;
export type Storage = PersistentRunesStorage;

/** The text of an entry, or `undefined` for no entry. */
export type Text = string | undefined;

/** One write: the text that it replaced, and its own. */
export interface Write {
	before: Text;
	after: Text;
	/** It holds no edit: it stores `initial`, or what was read in a new form. */
	isRewrite?: boolean;
}

/** The status and the controls of a persisted variable, from `$persist.of(variable)`. */
export interface PersistHandle<T = unknown> {
	/** The current key. Reactive. */
	readonly key: string;
	/** Whether the first read has ended. Reactive. */
	readonly ready: boolean;
	/** Whether a change is not stored yet. Reactive. */
	readonly pending: boolean;
	/** The last failure, until the next success. Reactive. */
	readonly error: PersistError | undefined;
	/** Resolves when `ready` is true, also after a failed read. */
	readonly loaded: Promise<void>;
	/** Stores now. Resolves when the value is stored, and rejects with the `PersistError` if not. */
	flush(): Promise<void>;
	/** Goes back to `initial`, and removes the entry and its backups. */
	reset(): Promise<void>;
	/** Reads the storage again. */
	reload(): Promise<void>;
	/** Carries the variable's type. It has no value at run time. */
	readonly '~type'?: T;
}

/** How a variable was declared, as generated code tells the runtime. */
export interface Form {
	/** `$persist.raw`: the value is not proxied. */
	raw?: boolean;
	/** The app never assigns the variable, so other code may hold on to its object. */
	stable?: boolean;
	/**
	 * What the variable belongs to, unless that is a module: a component instance, an object, or the
	 * call of a function whose uses of it go through the runtime.
	 */
	owner?: 'component' | 'object' | 'call';
	/** For the inspector only: the file and the line of the call. */
	at?: string;
}
