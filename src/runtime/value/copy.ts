import { isAccessor, isCollection, isContainer, isObject, shallowCopy } from './shape.js';
import type { Collection, Container } from './shape.js';

/**
 * A deep copy of plain data with its accessors, and of maps, sets, dates, URLs and binary data.
 * Other instances cannot be copied, and are shared. An object in two places stays one object.
 */
export function copy(value: unknown, copies = new Map<object, unknown>()): unknown {
	if (!isObject(value)) return value;
	if (copies.has(value)) return copies.get(value);

	if (isContainer(value) || !Object.getPrototypeOf(value)) {
		const result = shallowCopy(value as Container);
		copies.set(value, result);
		for (const key of Object.keys(result)) {
			if (!isAccessor(result, key)) result[key] = copy(result[key], copies);
		}
		return result;
	}

	const result = copyBuiltIn(value);
	copies.set(value, result);
	if (result !== value && isCollection(value)) {
		const collection = result as Collection;
		collection.clear();
		value.forEach((part, key) => {
			if (collection instanceof Map) collection.set(key, copy(part, copies));
			else collection.add(copy(part, copies));
		});
	}
	return result;
}

/** A new object of the same class. A collection is still to be filled. */
function copyBuiltIn(value: object): object {
	if (value instanceof ArrayBuffer || ArrayBuffer.isView(value)) {
		const clone = structuredClone(value);
		return clone.constructor === value.constructor ? clone : value;
	}
	const Class = value.constructor as new (content?: unknown) => object;
	// A subclass with fields of its own is an instance like any other.
	if (Object.keys(value).length) return value;
	try {
		if (isCollection(value)) return new Class();
		if (value instanceof Date) return new Class(+value);
		if (value instanceof URL || value instanceof URLSearchParams) return new Class(`${value}`);
	} catch {
		// Its constructor wants other arguments.
	}
	return value;
}
