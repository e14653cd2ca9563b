import { idOf } from './compare.js';
import { merge, type MergeRules } from './merge.js';
import type { Collection } from './shape.js';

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
