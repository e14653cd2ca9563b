import { expect, test } from 'vitest';
import { mergeCollections } from '../../../dist/runtime/value/instances.js';
import { merge } from '../../../dist/runtime/value/merge.js';
import { fc, json } from '../../support/arbitraries.js';

const clone = structuredClone;
const text = (value) =>
	JSON.stringify(value, (_, part) =>
		part?.__proto__ === Object.prototype ? Object.entries(part).sort().concat('{}') : part
	);
const law = (name, ...parts) => test(name, () => fc.assert(fc.property(...parts)));

law('an edit on one side is the result', json, json, (base, edit) => {
	expect(text(merge(base, clone(edit), clone(base)))).toBe(text(edit));
	expect(text(merge(base, clone(base), clone(edit)))).toBe(text(edit));
});

law('the same edit on both sides counts once', json, json, (base, edit) => {
	expect(text(merge(base, edit, clone(edit)))).toBe(text(edit));
});

law('merge changes no argument', json, json, json, (...sides) => {
	const before = JSON.stringify(sides);
	merge(...sides);
	expect(JSON.stringify(sides)).toBe(before);
});

law('edits of different fields both survive', json, json, json, json, (a, b, mine, theirs) => {
	const merged = merge({ a, b }, { a: mine, b: clone(b) }, { a: clone(a), b: theirs });
	expect(text(merged)).toBe(text({ a: mine, b: theirs }));
});

const ids = fc.shuffledSubarray([0, 1, 2, 3, 4, 5, 6, 7]);
law('rows keep every addition and removal, in any order', ids, ids, ids, (base, mine, theirs) => {
	const rows = (list) => list.map((id) => ({ id }));
	const kept = [...new Set([...mine, ...theirs])].filter(
		(id) => !base.includes(id) || (mine.includes(id) && theirs.includes(id))
	);
	const merged = merge(rows(base), rows(mine), rows(theirs)).map((row) => row.id);
	expect(merged.sort()).toEqual(kept.sort());
});

test.each([
	['additions at the end', [1], [1, 2], [1, 3], [1, 3, 2]],
	['a removal and an addition', ['a', 'b'], ['b'], ['a', 'b', 'c'], ['b', 'c']],
	['a sort and an addition', [2, 1], [1, 2], [2, 1, 3], [1, 2, 3]],
	['two places of a tuple', [0, 0], [1, 0], [0, 2], [1, 2]],
	['one item, put in two places', ['a', 'b'], ['x', 'b'], ['a', 'y'], ['x', 'y']],
	['two whole tuples', [48, 2], [40, -3], [51, 7], [40, -3]],
	['a board', [[0, 0], [true]], [[1, 1], [true]], [[2, 0], [false]], [[1, 1], [false]]],
	['two other things', { id: 1, a: 1 }, { id: 2, a: 1 }, { id: 3, a: 3 }, { id: 2, a: 1 }],
	['a conflict', { n: 0 }, { n: 1 }, { n: 2 }, { n: 1 }],
	['my edit of a removed row', [{ id: 1, n: 0 }], [{ id: 1, n: 1 }], [], [{ id: 1, n: 1 }]],
	['my removal of an edited row', [{ id: 1, n: 0 }], [], [{ id: 1, n: 1 }], []],
	[
		'two fields of a row',
		[{ id: 1 }],
		[{ id: 1, a: 1 }],
		[{ id: 1, b: 1 }],
		[{ id: 1, a: 1, b: 1 }]
	],
	['sets', new Set([1, 2]), new Set([2, 3]), new Set([1, 2, 4]), new Set([2, 3, 4])],
	[
		'maps',
		new Map([[1, { a: 0 }]]),
		new Map([[1, { a: 1 }]]),
		new Map([
			[1, { a: 0 }],
			[null, 2]
		]),
		new Map([
			[1, { a: 1 }],
			[null, 2]
		])
	],
	['dates', [new Date(0), 0], [new Date(0), 1], [new Date(5), 0], [new Date(5), 1]],
	[
		'buffers',
		{ b: new ArrayBuffer(1) },
		{ b: Uint8Array.of(1).buffer },
		{ b: Uint8Array.of(2).buffer },
		{ b: Uint8Array.of(1).buffer }
	]
])('merges %s', (_, base, mine, theirs, merged) => {
	expect(merge(base, mine, theirs, { other: mergeCollections })).toEqual(merged);
});

test('the order of keys is an edit like any other', () => {
	const merged = merge({ b: 1, a: 2 }, { a: 2, b: 1 }, { b: 5, a: 2, c: 3 });
	expect(JSON.stringify(merged)).toBe('{"a":2,"b":5,"c":3}');
});
