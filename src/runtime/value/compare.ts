import { limitDepth } from './check.js';
import { areAlike, isArray, isCollection, isObject, isRecord, type Container } from './shape.js';

/** Gives the id of a list's item, or `undefined` for an item that goes by its content. */
export type Identify = (item: unknown) => unknown;

export const idOf: Identify = (item) => (item as Container | undefined)?.id ?? undefined;

function print(value: unknown, depth: number): string {
	if (!isObject(value)) return typeof value + JSON.stringify(String(value));
	// A level of a value takes two here: the object, and its entry.
	limitDepth(depth / 2);
	const below = (part: unknown): string => print(part, depth + 1);
	if (isArray(value)) return `[${[...value].map(below)}]`;
	if (isCollection(value)) return `<${[...value].map(below)}>`;
	if (isRecord(value)) {
		const fields = Object.entries(value).filter(([, part]) => part !== undefined);
		return `{${fields.map(below).sort()}}`;
	}

	// An instance shows its content through `toJSON`, its fields, or getters as `$state` fields do.
	const instance = (value instanceof ArrayBuffer ? new Uint8Array(value) : value) as Container;
	const getters = Object.getOwnPropertyNames(Object.getPrototypeOf(value) ?? {});
	const content = (instance.toJSON as (() => unknown) | undefined)?.() ?? [
		{ ...instance },
		ArrayBuffer.isView(instance) || getters.map((name) => instance[name])
	];
	return `(${below(content)})`;
}

/** Text that is equal for equal content, whatever the order of an object's keys. */
function fingerprint(value: unknown): string {
	try {
		return print(value, 0);
	} catch {
		// A cycle through instances has no such text, and so equals nothing but itself.
		return `${Math.random()}`;
	}
}

/** Deep equality, in which the order of keys counts. Shared parts cost nothing. */
export function same(a: unknown, b: unknown): boolean {
	if (a === b || !isObject(a) || !isObject(b)) return Object.is(a, b);
	if (!areAlike(a, b)) return fingerprint(a) === fingerprint(b);
	if (isArray(a)) {
		const other = b as unknown[];
		if (a.length !== other.length) return false;
		for (let at = 0; at < a.length; at++) {
			if (a[at] !== other[at] && !same(a[at], other[at])) return false;
		}
		return true;
	}
	const keys = Object.keys(a);
	const others = Object.keys(b);
	return (
		keys.length === others.length &&
		keys.every(
			(key, at) => key === others[at] && same((a as Container)[key], (b as Container)[key])
		)
	);
}

/**
 * Names each item of a list, so that it can be found in another version of the list: by its id, or
 * else by its content. Equal items are told apart by their order.
 *
 * @returns The index for each name, in the order of the list.
 */
export function nameItems(
	list: unknown[],
	identify: Identify,
	onRepeatedId?: (id: unknown) => void
): Map<string, number> {
	const names = new Map<string, number>();
	const repeats = new Map<string, number>();
	for (let at = 0; at < list.length; at++) {
		const id = identify(list[at]);
		const name = id === undefined ? fingerprint(list[at]) : `#${fingerprint(id)}`;
		if (names.has(name)) {
			if (id !== undefined) onRepeatedId?.(id);
			repeats.set(name, (repeats.get(name) ?? 0) + 1);
		}
		names.set(`${repeats.get(name) ?? ''}${name}`, at);
	}
	return names;
}
