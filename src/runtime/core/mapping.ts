import type { Codec } from './codec.js';

/**
 * Converts between live values and JSON data at the edge of a variable. With one, the entry, the codec,
 * the stores and the add-ons deal in data alone. `ModelSerializer` brings it.
 */
export interface Mapping {
	/** The key by which data names its type. `pick` and `omit` leave it in place. */
	readonly tag: string;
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
