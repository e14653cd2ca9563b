import { expect, test } from 'vitest';
import { replay } from '../../../dist/options/storages/indexed-db/replay.js';
import { diff } from '../../../dist/runtime/value/change.js';
import { fc, json } from '../../support/arbitraries.js';

const clone = structuredClone;
const text = JSON.stringify;
const law = (name, ...parts) => test(name, () => fc.assert(fc.property(...parts)));
const follow = (from, change) => (change ? replay(from, change, true) : from);

law(
	'a change leads to the new value, in its order, and alters nothing',
	json,
	json,
	(old, next) => {
		const before = text([old, next]);
		expect(text(follow(old, diff(old, next)))).toBe(text(next));
		expect(text([old, next])).toBe(before);
	}
);

law('a change survives being written down', json, json, (old, next) => {
	const [change] = JSON.parse(text([diff(old, next)]));
	expect(text(follow(old, change))).toBe(text(next));
});

law('equal values have no change', json, (value) => {
	expect(diff(value, clone(value))).toBeUndefined();
});

const ids = fc.shuffledSubarray([0, 1, 2, 3, 4, 5, 6, 7]);
law(
	'rows keep their identity wherever they move',
	ids,
	ids,
	fc.boolean(),
	(before, after, byId) => {
		const row = (n) => (byId ? { id: n } : { n });
		const old = before.map(row);
		const next = follow(old, diff(old, after.map(row)));
		const kept = after.filter((n) => before.includes(n));
		expect(kept.every((n) => next[after.indexOf(n)] === old[before.indexOf(n)])).toBe(true);
	}
);

test('a change holds only what differs', () => {
	const rows = Array.from({ length: 1000 }, (_, id) => ({ id, n: 0 }));
	const next = [rows[999], ...rows.slice(0, 999).with(5, { id: 5, n: 1 }).toSpliced(500, 1)];
	expect(text(diff(rows, clone(next))).length).toBeLessThan(250);
});
