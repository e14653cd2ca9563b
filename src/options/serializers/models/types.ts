/* eslint-disable @typescript-eslint/no-explicit-any -- stored data has no static type */

type Class = new (...given: any[]) => object;

export interface ClassOptions {
	// eslint-disable-next-line @typescript-eslint/no-unsafe-function-type -- its constructor may be private
	class: Function;
	/** What is stored. Default: its public fields, `$state` fields and accessor pairs. */
	fields?: readonly string[];
	/** Makes the instance from its stored fields, which are then assigned. Default: `new Class()`. */
	create?(stored: any): object;
}

/** As in SvelteKit's `transport` hook. */
export interface Transporter {
	/** Gives what is stored, or something falsy for a value of another type. */
	encode(value: any): unknown;
	decode(encoded: any): unknown;
}

/** The app's types, by the names under which they are stored. */
export type ModelTypes = Record<string, Class | ClassOptions | Transporter>;
