import { isArray, isContainer, isObject, isRecord } from './shape.js';

/**
 * A value at one moment. Its objects and arrays are the runtime's and never change, so successive
 * snapshots share the parts that are the same.
 */
export interface Snapshot {
	value: unknown;
	/**
	 * Whether it is JSON data throughout. If not, its dates, collections and instances may be the
	 * app's own, and so may change at any time.
	 */
	plain: boolean;
}

/** A field may be `undefined`, which JSON takes for absent. */
export function isPlainLeaf(value: unknown): boolean {
	const type = typeof value;
	return value == null || type === 'string' || type === 'boolean' || Number.isFinite(value);
}

/** The deepest nesting that is loaded or stored. */
export const MAX_DEPTH = 256;

function isPlain(value: unknown, depth: number): boolean {
	if (!isObject(value)) return isPlainLeaf(value);
	if (!isContainer(value) || depth > MAX_DEPTH) return false;
	if (isArray(value) && value.includes(undefined)) return false;
	const parts = isRecord(value)
		? Object.values(Object.getOwnPropertyDescriptors(value)).map((property) =>
				property.enumerable && 'value' in property ? property.value : NaN
			)
		: (value as unknown[]);
	return parts.every((part) => isPlain(part, depth + 1));
}

/** For a value that nothing else holds. */
export const snapshotOf = (value: unknown): Snapshot => ({ value, plain: isPlain(value, 1) });
