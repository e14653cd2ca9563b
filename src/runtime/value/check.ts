import { isArray, isCollection, isObject, limitDepth, type Container } from './shape.js';

/**
 * Throws if a value nests too deeply. For a value from a storage it also drops `__proto__` keys,
 * which would turn into a prototype as soon as any code copied them by assignment.
 */
export function check<T>(value: T, fromStorage?: boolean): T {
	if (!isObject(value)) return value;
	// Some formats can name one object many times, which must not multiply the work.
	const heights = new Map<object, number>();

	/** How many levels an object has. This runs cold over all of a value, so it makes few calls. */
	function visit(object: Container, depth: number): number {
		const prototype = Object.getPrototypeOf(object);
		let nested: unknown[] | undefined;
		if (prototype === Object.prototype || !prototype) {
			for (const key in object) {
				const part = object[key];
				if (key === '__proto__' && fromStorage) delete object[key];
				else if (typeof part === 'object') (nested ??= []).push(part);
				else if (key === 'toJSON' && typeof part === 'function') return 0;
			}
		} else if (isArray(object)) nested = object.length > SPARSE ? Object.values(object) : object;
		else if (isCollection(object)) nested = [...object.keys(), ...object.values()];
		else return 0;
		if (!nested) return 1;

		limitDepth(depth);
		let height = heights.get(object) ?? 0;
		if (height) return height;
		for (let at = 0; at < nested.length; at++) {
			const part = nested[at];
			if (typeof part !== 'object' || !part) continue;
			const below = visit(part as Container, depth + 1);
			if (below > height) height = below;
		}
		heights.set(object, height + 1);
		return height + 1;
	}

	limitDepth(visit(value as Container, 1));
	return value;
}

/** An array of more items than this may be mostly holes, which are not worth counting through. */
const SPARSE = 1e6;
