import type { Codec, Payload } from './codec.js';

/** Under this key the data of a file holds that file, which so lives as long as an undo may need it. */
export const HELD = /* @__PURE__ */ Symbol.for('svelte-persist-rune.file');

/** The parts of a value that are stored beside its text, which has only their ids. */
export interface Files {
	idsOf(payload: Payload): string[];
	fileOf(id: string): object | undefined;
	setId(file: object, id: string): void;
	/** Throws for a payload with a file, or with `allowsBlobs`, with one that has no bytes. */
	refuse(payload: Payload, reason?: string, allowsBlobs?: boolean): void;
	/** Makes the class of IndexedDB's store keep them. */
	extendStore<Class>(Store: Class): Class;
}

/**
 * Converts between live values and JSON data at the edge of a variable. With one, the entry, the codec,
 * the stores and the add-ons deal in data alone. `ModelSerializer` brings it.
 */
export interface Mapping {
	/** The key by which data names its type. `pick` and `omit` leave it in place. */
	readonly tag: string;
	readonly files: Files;
	/** True for data that no path can lead into, such as a date's. */
	isWhole(data: unknown): boolean;
	/** A part that would not come back stays as it is, and fails when it is printed. */
	toData(value: unknown): unknown;
	/**
	 * A new live value.
	 *
	 * @param initial What `toData` has given for the initial value.
	 */
	toLive(data: unknown, initial: unknown): unknown;
	/** Lets `change` work on a live value of the data, and gives the data of its result. */
	whileLive(
		data: unknown,
		initial: unknown,
		change: (value: unknown, initial: unknown) => unknown
	): unknown;
	/** Makes a codec of JSON refuse what the mapping cannot give back. */
	wrapCodec(codec: Codec): Codec;
}
