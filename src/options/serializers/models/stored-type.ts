import type { Container } from '../../../runtime/value/shape.js';

export type Convert = (part: unknown) => unknown;

/** One kind of value that JSON lacks. Each method deals with one level, and hands the parts on. */
export interface StoredType<Value = unknown> {
	/** Its tag. */
	readonly name: string;
	/** It throws, with the fix, if the value would not come back. */
	toData(value: Value, toData: Convert): Container;
	/** The data may be anything, since it was stored. */
	create(data: Container, create: Convert): unknown;
	/** Gives the value for `to`, made of `live` or its parts. Without a result, a new one is created. */
	update?(live: Value, from: Container, to: Container, updater: Updater): unknown;
}

/** What `update` works with. */
export interface Updater {
	/** True if the value itself may be changed. */
	mayAlter: boolean;
	create: Convert;
	/** True if a part with the data `from` needs no change to become `to`. */
	satisfies(from: unknown, to: unknown): boolean;
	/** Gives a part, changed in place, or what must take its place. */
	update(part: unknown, from: unknown, to: unknown): unknown;
}
