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

/** A field may be `undefined`, which JSON takes for absent. */
export function isPlainLeaf(value: unknown): boolean {
	const type = typeof value;
	return value == null || type === 'string' || type === 'boolean' || Number.isFinite(value);
}

/** The deepest nesting that is loaded or stored. */
export const MAX_DEPTH = 256;

export function limitDepth(depth: number): void {
	if (depth > MAX_DEPTH) throw Error(`a cycle, or nesting deeper than ${MAX_DEPTH} levels`);
}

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

/**
 * A copy of one level that can be written to. Accessors stay accessors.
 *
 * @param map Makes what the copy holds for each other entry.
 */
export function shallowCopy(
	source: Container,
	map = (entry: unknown, _copy: Container): unknown => entry
): Container {
	const copy = (
		isArray(source) ? source.slice() : Object.create(Object.getPrototypeOf(source))
	) as Container;
	if (isArray(copy)) copy.forEach((item, at) => (copy[at] = map(item, copy)));
	for (const key of isArray(copy) ? [] : (Reflect.ownKeys(source) as string[])) {
		const property = Object.getOwnPropertyDescriptor(source, key)!;
		// The descriptor of a `$state` object may not hold the current value.
		const data = 'value' in property && { value: map(source[key], copy), writable: true };
		if (data && property.enumerable && !(key in copy)) copy[key] = data.value;
		else Object.defineProperty(copy, key, { ...property, ...data, configurable: true });
	}
	return copy;
}

/** True for JSON data without accessors, which stays the same for as long as nothing writes to it. */
export function isPlainData(value: unknown, depth = 1): boolean {
	if (typeof value !== 'object') return value !== undefined && isPlainLeaf(value);
	if (!isContainer(value) || depth > MAX_DEPTH) return !value;
	if (isArray(value)) return value.every((item) => isPlainData(item, depth + 1));
	for (const key in value) {
		const part: unknown = Object.getOwnPropertyDescriptor(value, key)?.value;
		if (!isPlainData(part, depth + 1)) return false;
	}
	return true;
}
