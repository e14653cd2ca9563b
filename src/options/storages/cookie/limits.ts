import type { Limits } from '../../../runtime/base/storage.js';
import { isArray, isCollection, isObject } from '../../../runtime/value/shape.js';
import { MAX_DEPTH } from '../../../runtime/value/shape.js';

const BYTES = 256 * 1024;
const NODES = 50_000;
const ITEMS = 25_000;

/** Counts a part each time that it is named, as a schema or a page would meet it. */
function check(root: unknown): void {
	let bytes = 0;
	let nodes = 0;
	function demand(condition: boolean, limit: string): void {
		if (!condition) throw new RangeError(`a cookie's value may not have more than ${limit}`);
	}

	function visit(value: unknown, depth: number): void {
		const isBinary = ArrayBuffer.isView(value) || value instanceof ArrayBuffer;
		if (isBinary) bytes += value.byteLength;
		else if (typeof value === 'string') bytes += value.length;
		else if (typeof value === 'bigint') bytes += value.toString(16).length;
		else if (value instanceof RegExp || value instanceof URL || value instanceof URLSearchParams)
			bytes += `${value}`.length;
		demand(bytes <= BYTES, `${BYTES} bytes`);
		demand(++nodes <= NODES, `${NODES} parts`);
		if (!isObject(value) || isBinary) return;

		demand(depth <= MAX_DEPTH, `${MAX_DEPTH} levels`);
		if (isArray(value)) {
			demand(value.length <= ITEMS, `${ITEMS} items in a list`);
			for (const item of value) visit(item, depth + 1);
		} else if (isCollection(value)) {
			for (const key of value.keys()) visit(key, depth + 1);
			if (value instanceof Map) for (const item of value.values()) visit(item, depth + 1);
		} else {
			for (const [key, part] of Object.entries(value)) {
				bytes += key.length;
				visit(part, depth + 1);
			}
		}
	}
	visit(root, 1);
}

/** A visitor chooses the cookie, and a few bytes of it can describe a value of any size. */
export const cookieLimits: Limits = { bytes: BYTES, check };
