import { METHODS } from './option-checks.js';

/** A storage is known by its `storageRead` function, so an instance is bound only once. */
const bound = new WeakMap<object, object>();

/** Makes a serializer or storage safe to spread: the methods of a class are not its own. */
export function members<T extends object>(part: T): T {
	if (Object.getPrototypeOf(part) === Object.prototype) return part;
	if (!bound.has(part)) {
		const methods = part as Record<string, (() => unknown) | undefined>;
		const names = METHODS.filter((name) => methods[name]);
		bound.set(part, Object.fromEntries(names.map((name) => [name, methods[name]!.bind(part)])));
	}
	return bound.get(part) as T;
}
