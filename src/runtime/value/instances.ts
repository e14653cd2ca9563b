// Copies, merges and refills the values that JSON lacks: maps, sets, dates and other instances.
import { idOf, same } from './compare.js';
import { merge, type MergeRules } from './merge.js';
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

function refillCollection(live: Collection, next: Collection): void {
	for (const key of [...live.keys()]) if (!next.has(key)) live.delete(key);
	const old = new Map(live.entries());
	// A collection can only add at its end, so for another order it has to start over.
	const order = [...next.keys()];
	if ([...old.keys()].some((key, at) => key !== order[at])) live.clear();
	next.forEach((value, key) => {
		if (live instanceof Set) live.add(value);
		else live.set(key, old.has(key) && same(old.get(key), value) ? old.get(key) : value);
	});
}

/**
 * Makes a subclass such as SvelteMap equal to `next`, and says whether it could. The built-in
 * classes do not report their changes, so they must be replaced.
 */
export function refillReactive(live: object, next: unknown): boolean {
	const follows = [Map, Set, Date].some(
		(Native) => live instanceof Native && next instanceof Native && live.constructor !== Native
	);
	if (!follows) return false;
	if (live instanceof Date) live.setTime(+(next as Date));
	else refillCollection(live as Collection, next as Collection);
	return true;
}

interface Row {
	id: [key: unknown];
	value: unknown;
}

/** Merges two Maps by key, or two Sets by member. It gives `undefined` for anything else. */
export function mergeCollections(
	base: unknown,
	mine: unknown,
	theirs: unknown,
	rules: MergeRules
): unknown {
	const Kind = [Map, Set].find((Class) => mine instanceof Class && theirs instanceof Class);
	if (!Kind) return;

	const rows = new Set<unknown>();
	function toRows(side: unknown): Row[] {
		const entries = side instanceof Kind! ? [...(side as Collection).entries()] : [];
		return entries.map(([key, value]) => {
			const row: Row = { id: [key], value };
			rows.add(row);
			return row;
		});
	}
	// The app's rule for ids is for its own lists, and not for these rows.
	const identify = (item: unknown): unknown =>
		(rows.has(item) ? idOf : (rules.identify ?? idOf))(item);

	const merged = merge(toRows(base), toRows(mine), toRows(theirs), { ...rules, identify }) as Row[];
	return Kind === Map
		? new Map(merged.map(({ id, value }) => [id[0], value]))
		: new Set(merged.map(({ value }) => value));
}
