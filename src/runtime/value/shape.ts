/** A plain object or an array: what `$state` makes deeply reactive. */
export type Container = Record<string, unknown>;

export type Collection = Map<unknown, unknown> | Set<unknown>;

export const { isArray } = Array;

export const isObject = (value: unknown): value is object => typeof value === 'object' && !!value;

export const isRecord = (value: unknown): value is Container =>
	isObject(value) && Object.getPrototypeOf(value) === Object.prototype;

export const isContainer = (value: unknown): value is Container =>
	isRecord(value) || (isObject(value) && Object.getPrototypeOf(value) === Array.prototype);

export const isCollection = (value: unknown): value is Collection =>
	value instanceof Map || value instanceof Set;

/** Both are arrays, or both are plain objects. */
export const areAlike = (a: unknown, b: unknown): boolean =>
	isContainer(a) && isContainer(b) && isArray(a) === isArray(b);

/** An own property. Stored keys such as `constructor` must never lead to a prototype. */
export const own = (value: unknown, key: string | number): unknown =>
	isObject(value) && Object.hasOwn(value, key) ? (value as Container)[key] : undefined;

/** Makes an own property, also under `__proto__`, and in place of an accessor. */
export function define(object: object, key: PropertyKey, value: unknown): void {
	Object.defineProperty(object, key, {
		value,
		writable: true,
		enumerable: true,
		configurable: true
	});
}

export const isAccessor = (object: object, key: PropertyKey): boolean =>
	'get' in (Object.getOwnPropertyDescriptor(object, key) ?? {});

/** A copy of one level that can be written to. Accessors stay accessors. */
export function shallowCopy(source: Container): Container {
	if (isArray(source)) return source.slice() as unknown as Container;
	const result = Object.create(Object.getPrototypeOf(source)) as Container;
	for (const key of Reflect.ownKeys(source) as string[]) {
		const property = Object.getOwnPropertyDescriptor(source, key)!;
		// The descriptor of a `$state` object may not hold the current value.
		const data = 'value' in property && { value: source[key], writable: true };
		Object.defineProperty(result, key, { ...property, ...data, configurable: true });
	}
	return result;
}
