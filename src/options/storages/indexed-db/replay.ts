import type { Change, FieldsChange, ItemsChange, Run } from '../../../runtime/value/change.js';
import { check } from '../../../runtime/value/check.js';
import {
	define,
	isArray,
	isRecord,
	limitDepth,
	own,
	type Container
} from '../../../runtime/value/shape.js';

function demand(condition: unknown): asserts condition {
	if (!condition) throw Error('a record of the journal does not fit the value');
}

/**
 * The value that a change leads to, for JSON data and a change that was stored, and so may be anything. Unless `value` is
 * shared, it is altered.
 */
export function replay(value: unknown, change: Change, isShared: boolean, depth = 1): unknown {
	if (change.op === 'set') return check(change.value, true);
	limitDepth(depth);
	const below = (part: unknown, next: Change): unknown => replay(part, next, isShared, depth + 1);
	if (change.op === 'items') {
		demand(isArray(value));
		return replayItems(isShared ? value.slice() : value, change, below);
	}
	demand(change.op === 'fields' && isRecord(value));
	return replayFields(isShared ? { ...value } : value, change, below);
}

type Below = (part: unknown, change: Change) => unknown;

function replayFields(record: Container, change: FieldsChange, below: Below): Container {
	for (const key of change.removed) delete record[key];
	for (const [key, part] of change.changed) {
		demand(typeof key === 'string');
		const value = below(own(record, key), part);
		if (value === undefined || key === '__proto__') delete record[key];
		else define(record, key, value);
	}
	if (!change.order) return record;
	const keys = change.order.filter((key) => Object.hasOwn(record, key));
	return Object.fromEntries(keys.map((key) => [key, record[key]]));
}

function replayItems(list: unknown[], { changed, runs }: ItemsChange, below: Below): unknown[] {
	for (const [at, part] of changed) {
		demand(Number.isInteger(at) && at in list);
		list[at] = below(list[at], part);
	}
	if (!runs) return list;

	// No item is kept twice, or a few records could make a list of any length.
	let left = list.length;
	function itemsOf(run: Run): unknown[] {
		if ('add' in run) {
			demand(isArray(run.add));
			return check(run.add, true);
		}
		const items = list.slice(run.from, run.from + run.count);
		left -= run.count;
		demand(items.length === run.count && left >= 0);
		return items;
	}
	// What stays at the start, as after a push, is left where it is.
	const [first] = runs;
	const stay = first && 'from' in first && first.from === 0 ? first.count : 0;
	left -= stay;
	demand(Number.isInteger(stay) && stay >= 0 && left >= 0);
	const rest = runs.slice(stay ? 1 : 0).map(itemsOf);
	list.length = stay;
	for (const items of rest) for (const item of items) list.push(item);
	return list;
}
