import { idOf, pair, same, type Identify } from './compare.js';
import { areAlike, isArray, type Container } from './shape.js';

/**
 * How one snapshot becomes the next. It has the shape of the value, and holds only the paths that
 * differ. The inverse of `diff(a, b)` is `diff(b, a)`.
 */
export type Change = Replacement | FieldsChange | ItemsChange;

export interface Replacement {
	op: 'set';
	value: unknown;
}

export interface FieldsChange {
	op: 'fields';
	/** Changed and added fields. */
	changed: [key: string, change: Change][];
	removed: string[];
	/** All keys, if they are not simply the old ones followed by the added ones. */
	order?: string[];
}

export interface ItemsChange {
	op: 'items';
	/** By the index that an item had before. */
	changed: [index: number, change: Change][];
	/** The new list, if items have come, gone or moved. */
	runs?: Run[];
}

/** A stretch of the old list, or new items. */
export type Run = { from: number; count: number } | { add: unknown[] };

/** The change from one value to another, or `undefined` if they are the same. */
export function diff(from: unknown, to: unknown, identify: Identify = idOf): Change | undefined {
	if (from === to) return;
	if (!areAlike(from, to)) return same(from, to) ? undefined : { op: 'set', value: to };
	if (isArray(from)) return diffItems(from, to as unknown[], identify);
	// An object with another id is another thing, however many fields the two have in common.
	if (!same(idOf(from), idOf(to))) return { op: 'set', value: to };
	return diffFields(from as Container, to as Container, identify);
}

function diffFields(from: Container, to: Container, identify: Identify): Change | undefined {
	const oldKeys = Object.keys(from);
	const keys = Object.keys(to);
	const changed: FieldsChange['changed'] = [];
	// A field that was `undefined` has no place in the stored text, so the change must give it one.
	let needsOrder = false;
	let hasSameKeys = keys.length === oldKeys.length;
	for (let at = 0; at < keys.length; at++) {
		const key = keys[at];
		hasSameKeys &&= key === oldKeys[at];
		const existed = key === oldKeys[at] || Object.hasOwn(from, key);
		const change: Change | undefined = existed
			? diff(from[key], to[key], identify)
			: { op: 'set', value: to[key] };
		if (!change) continue;
		changed.push([key, change]);
		needsOrder ||= existed && from[key] === undefined;
	}
	if (!needsOrder && hasSameKeys) {
		return changed.length ? { op: 'fields', changed, removed: [] } : undefined;
	}
	if (!oldKeys.length) return { op: 'set', value: to };

	const removed = oldKeys.filter((key) => !Object.hasOwn(to, key));
	const change: FieldsChange = { op: 'fields', changed, removed };
	if (needsOrder || !same(keysAfter(oldKeys, change), keys)) change.order = keys;
	return change;
}

/** The keys of an object once a change is made. */
function keysAfter(keys: string[], { changed, removed, order }: FieldsChange): string[] {
	if (order) return order;
	// An object knows best where a key goes: whole numbers come first.
	const sample = Object.create(null) as Container;
	for (const key of keys) sample[key] = true;
	for (const key of removed) delete sample[key];
	for (const [key] of changed) sample[key] = true;
	return Object.keys(sample);
}

function diffItems(from: unknown[], to: unknown[], identify: Identify): Change | undefined {
	if (!from.length) return to.length ? { op: 'set', value: to } : undefined;
	// Successive snapshots share nearly all their items, and only those in between need a look.
	const shorter = Math.min(from.length, to.length);
	let start = 0;
	let tail = 0;
	while (start < shorter && from[start] === to[start]) start++;
	while (start + tail < shorter && from[from.length - 1 - tail] === to[to.length - 1 - tail])
		tail++;
	const between = (list: unknown[]): unknown[] => list.slice(start, list.length - tail);
	const sources = pair(between(from), between(to), identify);

	const changed: ItemsChange['changed'] = [];
	const runs: Run[] = [];
	function keep(from: number, count: number): void {
		const last = runs.at(-1);
		if (last && 'from' in last && last.from + last.count === from) last.count += count;
		else if (count) runs.push({ from, count });
	}

	keep(0, start);
	for (let at = start; at < to.length - tail; at++) {
		const last = runs.at(-1);
		if (sources[at - start] !== undefined) {
			const source = start + sources[at - start]!;
			const change = diff(from[source], to[at], identify);
			if (change) changed.push([source, change]);
			keep(source, 1);
		} else if (last && 'add' in last) last.add.push(to[at]);
		else runs.push({ add: [to[at]] });
	}
	keep(from.length - tail, tail);

	const stayed = runs.length === 1 && 'from' in runs[0] && runs[0].count === from.length;
	if (!stayed) return { op: 'items', changed, runs };
	return changed.length ? { op: 'items', changed } : undefined;
}
