import type { Payload, Snapshot } from '../core/codec.js';
import { printCopy } from '../tracking/large-reader.js';
import { same } from '../value/compare.js';
import { isObject } from '../value/shape.js';

export const isSnapshot = (payload: Payload): payload is Snapshot =>
	isObject(payload) && 'value' in payload;

/** @param print Default: the way that is quick for a variable's own copies. */
export const toSnapshot = (value: unknown, print = printCopy): Snapshot => ({
	value,
	toString: () => print(value),
	equals: (other) => (isSnapshot(other) ? same(value, other.value) : undefined)
});
