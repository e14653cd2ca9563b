import type { Job } from './job.js';
import { METHODS } from './option-checks.js';
import type { Storage, Text } from './options.js';

export interface Place {
	storage: Storage;
	address: string;
}

/**
 * Where an entry really is: the storage beneath all wrappers, its key there, and what the wrappers
 * do to its text. Working on that storage lets us back up text that a wrapper cannot decode.
 */
export interface Location extends Place {
	/** Equal for two objects that are the same storage. */
	identity: unknown;
	/** `part` names a further record of the entry, to which encryption then binds the text. */
	wrap?(text: string, part?: string): string;
	unwrap?(text: string, part?: string): string;
	/** With encryption, what the keys of the entry's files are derived from. */
	secret?: string;
	/** Tells apart the results of a `switchStorage`, also two that lead to one place. */
	choice?: unknown;
}

export const isSamePlace = (a: Location, b: Location): boolean =>
	a.address === b.address && a.identity === b.identity;

/** Keeps the exact text of values that could not be used. */
export interface Backups {
	keep(storage: Storage, address: string, text: string): Job;
	/** Where backups of an entry may be. */
	places(storage: Storage, address: string): Place[];
	drop(storage: Storage, address: string): Job;
}

/** What a storage's text may expand to. */
export interface Limits {
	/** After decompression. */
	bytes: number;
	/** Throws if a value is too large. */
	check(value: unknown): void;
}

/** What a variable needs of web storage. It looks the area up on each use, because even that can throw. */
export const webStorage = (area: () => globalThis.Storage): Storage => ({
	storageRead: (key) => area().getItem(key),
	storageWrite: (key, text) => area().setItem(key, text),
	storageRemove: (key) => area().removeItem(key)
});

/** `localStorage`. The page itself follows its changes. */
export const DEFAULT_STORAGE: Storage = /* @__PURE__ */ webStorage(() => window.localStorage);

/** The members that a storage may lack. Spread first, they clear those of an earlier storage. */
export const NO_STORAGE: Partial<Storage> = {
	storageRemove: undefined,
	storageSubscribe: undefined,
	storageUpdate: undefined,
	storageKeys: undefined
};

/** The text that stands for no entry, in a storage that cannot remove. */
export const ABSENT = 'undefined';

/** What a storage has answered, with one form for "no entry". */
export const present = (text: Text | null): Text =>
	text === null || text === ABSENT ? undefined : text;

/** Writes an entry, or removes it for `undefined`. */
export const put = (storage: Storage, address: string, text?: Text): unknown =>
	text === undefined && storage.storageRemove
		? storage.storageRemove(address)
		: storage.storageWrite(address, text ?? ABSENT);

/** True if the app has left all the methods of a built-in storage in place. */
export const hasMethodsOf = (storage: Storage, original: Storage): boolean =>
	Object.entries(original).every(
		([name, method]) => name === 'storageKeys' || storage[name as keyof Storage] === method
	);

/** A storage is known by its `storageRead` function, so an instance is bound only once. */
const bound = new WeakMap<object, object>();

/** Makes a serializer or storage safe to spread: the methods of a class are not its own. */
export function members<T extends object>(part: T): T {
	if (Object.getPrototypeOf(part) === Object.prototype) return part;
	if (!bound.has(part)) {
		const methods = part as Record<string, (() => unknown) | undefined>;
		const names = METHODS.filter((name) => methods[name]);
		bound.set(part, Object.fromEntries(names.map((name) => [name, methods[name]!.bind(part)])));
	}
	return bound.get(part) as T;
}
