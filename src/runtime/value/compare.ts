import { areAlike, isArray, isObject, isRecord, limitDepth } from './shape.js';
import type { Container } from './shape.js';

/** Gives the id of a list's item, or `undefined` for an item that goes by its content. */
export type Identify = (item: unknown) => unknown;

export const idOf: Identify = (item) => (item as Container | undefined)?.id ?? undefined;

/** An instance shows its content as items, through `toJSON`, as fields, or by getters as `$state` fields do. */
function contentOf(value: object): unknown {
	const instance = (value instanceof ArrayBuffer ? new Uint8Array(value) : value) as Container;
	if (Symbol.iterator in instance) return [...(instance as unknown as unknown[])];
	const getters = Object.getOwnPropertyNames(Object.getPrototypeOf(value) ?? {});
	const toJSON = instance.toJSON as (() => unknown) | undefined;
	return toJSON?.call(value) ?? [{ ...value }, getters.map((name) => instance[name])];
}

function print(value: unknown, depth: number): string {
	if (!isObject(value)) return typeof value + JSON.stringify(String(value));
	// A level of a value takes two here: the object, and its entry.
	limitDepth(depth / 2);
	const below = (part: unknown): string => print(part, depth + 1);
	if (isArray(value)) return `[${[...value].map(below)}]`;
	if (!isRecord(value)) return `(${below(contentOf(value))})`;
	// Text holds neither of these, so a row that was stored is still found by its content.
	const isStored = ([, part]: unknown[]): boolean =>
		part !== undefined && typeof part !== 'function';
	return `{${Object.entries(value).filter(isStored).map(below).sort()}}`;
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
export function nameItems(list: unknown[], identify: Identify): Map<string, number> {
	const names = new Map<string, number>();
	const repeats = new Map<string, number>();
	for (let at = 0; at < list.length; at++) {
		const id = identify(list[at]);
		const name = id === undefined ? fingerprint(list[at]) : `#${fingerprint(id)}`;
		if (names.has(name)) repeats.set(name, (repeats.get(name) ?? 0) + 1);
		names.set(`${repeats.get(name) ?? ''}${name}`, at);
	}
	return names;
}

/** For each item of `next`, the index of the item in `old` that it continues, if there is one. */
export function pair(old: unknown[], next: unknown[], identify: Identify): (number | undefined)[] {
	function continues(before: unknown, after: unknown): boolean {
		if (before === after) return true;
		const id = identify(before);
		return id === undefined ? same(before, after) : same(id, identify(after));
	}

	// Most edits leave both ends of a list in place, and only what lies between needs names.
	const sources = new Array<number | undefined>(next.length);
	let start = 0;
	let oldEnd = old.length;
	let nextEnd = next.length;
	for (; start < oldEnd && start < nextEnd && continues(old[start], next[start]); start++) {
		sources[start] = start;
	}
	while (start < oldEnd && start < nextEnd && continues(old[oldEnd - 1], next[nextEnd - 1])) {
		sources[--nextEnd] = --oldEnd;
	}
	if (start === oldEnd || start === nextEnd) return sources;

	const oldNames = nameItems(old.slice(start, oldEnd), identify);
	const taken = new Set<number>();
	nameItems(next.slice(start, nextEnd), identify).forEach((at, name) => {
		if (!oldNames.has(name)) return;
		const source = start + oldNames.get(name)!;
		sources[start + at] = source;
		taken.add(source);
	});

	// An item without an id has no name to go by once it is edited, so it keeps its position.
	for (let at = start; at < oldEnd && at < nextEnd; at++) {
		const isFree = sources[at] === undefined && !taken.has(at);
		if (isFree && (identify(old[at]) ?? identify(next[at])) === undefined) sources[at] = at;
	}
	return sources;
}
