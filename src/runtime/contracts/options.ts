import type { PersistError } from './errors.js';

export type Awaitable<T> = T | PromiseLike<T>;

/* eslint-disable @typescript-eslint/no-explicit-any -- stored data has no static type */

/** Turns a value into text and back. */
export interface PersistentRunesSerializer {
	serialize(value: any): string;
	deserialize(text: string): any;
}

/** Keeps text under a key. Every method but `storageSubscribe` may return a promise. */
export interface PersistentRunesStorage {
	/** `undefined` or `null` means that nothing is stored. */
	storageRead(key: string): Awaitable<string | null | undefined>;
	storageWrite(key: string, text: string): unknown;
	/** Without it, an entry is removed by writing the text `undefined`. */
	storageRemove?(key: string): unknown;
	/** Calls `notify` when the entry may have changed. Returns the function that unsubscribes. */
	storageSubscribe?(key: string, notify: () => void): () => void;
	/**
	 * Reads the entry, passes its text to `change` and stores the result, with no write in between.
	 * `undefined` stands for no entry on both sides. `change` may be called again to retry.
	 */
	storageUpdate?(key: string, change: (text: string | undefined) => string | undefined): unknown;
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
				? { [K in keyof T & string]: K | `${K}.${Path<T[K], [...Depth, 0]>}` }[keyof T & string]
				: never;

/** Options without a type of their own fit every variable. */
type Paths<T> = ReadonlyArray<
	unknown extends T ? any : [Path<T>] extends [never] ? string : Path<T>
>;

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
	/** Store only these dotted paths. */
	pick?: Paths<T>;
	/** Never store these dotted paths. */
	omit?: Paths<T>;
	/** Keep `initial` until the component has mounted. */
	afterMount?: boolean;
	/** Gets every failure. Default: one `console.error` for each key and code. */
	onError?(error: PersistError): void;
}

export type Options = PersistentRunesOptions;
export type Serializer = PersistentRunesSerializer;
export type Storage = PersistentRunesStorage;

/** The text of an entry, or `undefined` for no entry. */
export type Text = string | undefined;

/** The `change` of `storageUpdate`. The runtime's also tells the text that it last saw, if any. */
export type Update = ((text: Text) => Text) & { lastSeen?: { text: Text } };
