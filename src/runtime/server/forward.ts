import { isArray, isContainer } from '../value/shape.js';

/** An object that passes everything on to whatever `target` gives at that moment. */
export function forward(sample: object, target: () => object): object {
	return new Proxy(isArray(sample) ? [] : {}, {
		get(_, key) {
			const object = target();
			const value: unknown = Reflect.get(object, key);
			// The methods of a Map, or of a class with private fields, need the real object.
			const bound = typeof value === 'function' && key !== 'constructor' && !isContainer(object);
			return bound ? value.bind(object) : value;
		},
		set: (_, key, value) => Reflect.set(target(), key, value),
		has: (_, key) => Reflect.has(target(), key),
		ownKeys: () => Reflect.ownKeys(target()),
		deleteProperty: (_, key) => Reflect.deleteProperty(target(), key),
		defineProperty: (_, key, descriptor) => Reflect.defineProperty(target(), key, descriptor),
		getPrototypeOf: () => Reflect.getPrototypeOf(target()),
		getOwnPropertyDescriptor(shell, key) {
			const descriptor = Reflect.getOwnPropertyDescriptor(target(), key);
			// A proxy may call a property fixed only if its own target has it, as arrays have `length`.
			return descriptor && { ...descriptor, configurable: !Object.hasOwn(shell, key) };
		}
	});
}
