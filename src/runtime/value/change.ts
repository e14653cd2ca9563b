import { idOf, same, type Identify } from './compare.js';
import { pair } from './pair.js';
import { areAlike, define, isArray, own, type Container } from './shape.js';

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
	for (const key of keys) {
		const change: Change | undefined = Object.hasOwn(from, key)
			? diff(from[key], to[key], identify)
			: { op: 'set', value: to[key] };
		if (change) changed.push([key, change]);
	}
	if (same(oldKeys, keys))
		return changed.length ? { op: 'fields', changed, removed: [] } : undefined;
	if (!oldKeys.length) return { op: 'set', value: to };

	const removed = oldKeys.filter((key) => !Object.hasOwn(to, key));
	const change: FieldsChange = { op: 'fields', changed, removed };
	if (!same(keysAfter(oldKeys, change), keys)) change.order = keys;
	return change;
}

/** The keys of an object once a change is made. */
export function keysAfter(keys: string[], { changed, removed, order }: FieldsChange): string[] {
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
	const sources = pair(from, to, identify);
	const changed: ItemsChange['changed'] = [];
	const runs: Run[] = [];
	let added: unknown[] | undefined;
	let kept: { from: number; count: number } | undefined;

	for (let at = 0; at < to.length; at++) {
		const source = sources[at];
		if (source === undefined) {
			if (!added) runs.push({ add: (added = []) });
			added.push(to[at]);
			kept = undefined;
			continue;
		}
		if (!kept || kept.from + kept.count !== source) runs.push((kept = { from: source, count: 0 }));
		kept.count++;
		added = undefined;
		const change = from[source] !== to[at] && diff(from[source], to[at], identify);
		if (change) changed.push([source, change]);
	}

	const stayed = runs.length === 1 && kept?.count === from.length;
	if (!stayed) return { op: 'items', changed, runs };
	return changed.length ? { op: 'items', changed } : undefined;
}

/** The items that `runs` describe. */
export function arrange<T>(
	runs: Run[],
	old: (index: number) => T,
	added: (item: unknown) => T
): T[] {
	const items: T[] = [];
	for (const run of runs) {
		if ('add' in run) for (const item of run.add) items.push(added(item));
		else for (let at = 0; at < run.count; at++) items.push(old(run.from + at));
	}
	return items;
}

/** The value that a change leads to. It shares all that is unchanged, and alters no argument. */
export function patch(value: unknown, change: Change): unknown {
	if (change.op === 'set') return change.value;
	if (change.op === 'items') {
		const items = (value as unknown[]).slice();
		for (const [at, part] of change.changed) items[at] = patch(items[at], part);
		if (!change.runs) return items;
		return arrange(
			change.runs,
			(at) => items[at],
			(item) => item
		);
	}
	const changes = new Map(change.changed);
	const result = {};
	for (const key of keysAfter(Object.keys(value as Container), change)) {
		const part = changes.get(key);
		const property = Object.getOwnPropertyDescriptor(value, key);
		if (property?.get) Object.defineProperty(result, key, property);
		else define(result, key, part ? patch(own(value, key), part) : own(value, key));
	}
	return result;
}
