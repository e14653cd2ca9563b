import {
	define,
	isArray,
	isCollection,
	isObject,
	isRecord,
	own
} from '../../runtime/value/shape.js';

/**
 * Svelte's reactive classes keep their content where a library cannot list it, and a production
 * build renames them. They are the subclasses that replace this method of the built-in class.
 */
const replaces = (value: object, Native: { prototype: object }, method: string): boolean =>
	Reflect.get(value, method) !== Reflect.get(Native.prototype, method);

/**
 * A deep copy with built-in Map, Set and Date in place of Svelte's, for libraries that go by the
 * constructor or that change their input. Instances of other classes are passed on as they are.
 *
 * @param prototypes By class, the prototype that a copy of its instances gets instead.
 */
export function toNative(
	value: unknown,
	copies = new Map<unknown, unknown>(),
	prototypes?: Map<unknown, object>
): unknown {
	if (!isObject(value)) return value;
	if (copies.has(value)) return copies.get(value);
	const below = (part: unknown): unknown => toNative(part, copies, prototypes);

	const prototype = prototypes?.get(value.constructor);
	if (prototype) {
		const renamed = Object.create(prototype);
		copies.set(value, renamed);
		for (const key of Object.getOwnPropertyNames(value))
			define(renamed, key, below(own(value, key)));
		return renamed;
	}

	let result: unknown = value;
	if (isArray(value)) result = value.map(below);
	else if (isRecord(value)) {
		result = Object.fromEntries(Object.entries(value).map(([key, part]) => [key, below(part)]));
	} else if (value instanceof Date && replaces(value, Date, 'setTime')) result = new Date(+value);
	else if (value instanceof Map && (value.constructor === Map || replaces(value, Map, 'set'))) {
		result = new Map([...value].map(([key, part]) => [below(key), below(part)]));
	} else if (value instanceof Set && (value.constructor === Set || replaces(value, Set, 'add'))) {
		result = new Set([...value].map(below));
	}
	copies.set(value, result);
	return result;
}

/** Throws if a value holds a key or a string that a library would read back as its own mark. */
export function refuseMark(value: unknown, isMark: (text: string) => boolean): void {
	const copies = new Map<unknown, unknown>();
	toNative([value], copies);
	for (const copy of copies.values() as Iterable<object>) {
		if (ArrayBuffer.isView(copy)) continue;
		const entries = isCollection(copy) ? [...copy.entries()] : Object.entries(copy);
		const mark = entries.flat().find((part) => typeof part === 'string' && isMark(part));
		if (mark) throw new Error(`the serializer keeps the text "${mark}" for itself`);
	}
}
