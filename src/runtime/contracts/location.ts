import type { Job } from './job.js';
import type { Storage, Text } from './options.js';

/**
 * Where an entry really is: the storage beneath all wrappers, its key there, and what the wrappers
 * do to its text. Working on that storage keeps text within reach that a wrapper cannot decode.
 */
export interface Location {
	storage: Storage;
	address: string;
	/** `part` names a further record of the entry, to which encryption then binds the text. */
	wrap?(text: string, part?: string): string;
	unwrap?(text: string, part?: string): string;
	/** Tells apart the results of a `switchStorage`, also two that lead to one place. */
	choice?: unknown;
}

/** Keeps the exact text of values that could not be used. */
export interface Backups {
	keep(storage: Storage, address: string, text: string): Job;
	/** Where backups of an entry may be. */
	places(storage: Storage, address: string): Location[];
	drop(storage: Storage, address: string): Job;
}

/** What a storage's text may expand to. */
export interface Limits {
	/** After decompression. */
	bytes: number;
	/** Throws if a value is too large. */
	check(value: unknown): void;
}

/**
 * The `deserialize` of a serializer whose library can stall on a short text, before there is a value
 * to check. Under limits, `screen` sees the text first, and throws for such a one.
 */
export type Screened = ((text: string) => unknown) & {
	screen?(text: string, limits: Limits): void;
};

/** What the runtime knows of a built-in storage or wrapper, beyond its public methods. */
export interface Traits {
	/** The same in every bundle and tab that uses this storage. */
	name?: string;
	/** What the inspector calls it, if not by that name. */
	label?: string;
	/** The storage exists for each request, and so may be used on a server. */
	perRequest?: boolean;
	limits?: Limits;
	/** Its location can change: it is a `switchStorage`, or wraps one. */
	switches?: boolean;
	backups?: Backups;
	/** Decodes a text that may be several records in one, each of which was encoded by itself. */
	decodeRecords?(text: string, decode: (text: string, part?: string) => string): string;
	/** Of a wrapper. It gives nothing if `storage` has replaced one of the wrapper's methods. */
	locate?(storage: Storage, key: string): Location | undefined;
}

/** Traits hang on `storageRead`, because options are spread, and that function is the storage. */
type Described = Storage['storageRead'] & { traits?: Traits };

export const traitsOf = (storage: Storage): Traits =>
	(storage.storageRead as Described).traits ?? {};

export function withTraits(storage: Storage, traits: Traits): Storage {
	(storage.storageRead as Described).traits = traits;
	return storage;
}

/** Whether the app has left all the methods of a built-in storage in place. */
export const hasMethodsOf = (storage: Storage, original: Storage): boolean =>
	Object.entries(original).every(
		([name, method]) => name === 'storageKeys' || storage[name as keyof Storage] === method
	);

/** Equal for two objects that are the same storage. */
export const identityOf = (storage: Storage): unknown =>
	traitsOf(storage).name ?? storage.storageRead;

export const locate = (storage: Storage, key: string): Location =>
	traitsOf(storage).locate?.(storage, key) ?? { storage, address: key };

/** The `storageWrite` of a storage that this page may be unable to see, as a cookie of another path. */
export type Guarded = Storage['storageWrite'] & { isInSight?(key: string): boolean };

export const isInSight = ({ storage, address }: Location): boolean =>
	(storage.storageWrite as Guarded).isInSight?.(address) ?? true;

export const isSamePlace = (a: Location, b: Location): boolean =>
	a.address === b.address && identityOf(a.storage) === identityOf(b.storage);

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
