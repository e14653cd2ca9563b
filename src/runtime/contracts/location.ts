import type { Job } from './job.js';
import type { Storage, Text } from './options.js';

/**
 * Where an entry really is: the storage beneath all wrappers, its key there, and what the wrappers
 * do to its text. Working on that storage keeps text within reach that a wrapper cannot decode.
 */
export interface Location {
	storage: Storage;
	address: string;
	wrap?(text: string): string;
	unwrap?(text: string): string;
}

/** Keeps the exact text of values that could not be used. */
export interface Backups {
	keep(storage: Storage, address: string, text: string): Job;
	drop(storage: Storage, address: string): Job;
}

/** What a storage's text may expand to. */
export interface Limits {
	/** After decompression. */
	bytes: number;
	/** Throws if a value is too large. */
	check(value: unknown): void;
}

/** What the runtime knows of a built-in storage or wrapper, beyond its public methods. */
export interface Traits {
	/** The same in every bundle and tab that uses this storage. */
	name?: string;
	/** The storage exists for each request, and so may be used on a server. */
	perRequest?: boolean;
	limits?: Limits;
	backups?: Backups;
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

/** Equal for two objects that are the same storage. */
export const identityOf = (storage: Storage): unknown =>
	traitsOf(storage).name ?? storage.storageRead;

export const locate = (storage: Storage, key: string): Location =>
	traitsOf(storage).locate?.(storage, key) ?? { storage, address: key };

/** The `storageWrite` of a storage that this page may be unable to see, as a cookie of another path. */
export type Guarded = Storage['storageWrite'] & { isInSight?(key: string): boolean };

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
