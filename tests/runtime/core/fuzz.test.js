// The parsers that are ours, on text that anyone may have written.
import { expect, test } from 'vitest';
import { assemble, bundle, joinRecords } from '../../../dist/options/storages/indexed-db/bundle.js';
import { checksum } from '../../../dist/runtime/base/checksum.js';
import { unseal } from '../../../dist/runtime/core/codec.js';
import {
	begin,
	append,
	open,
	parseHead,
	printHead
} from '../../../dist/options/storages/indexed-db/journal.js';
import { decode, parseCookies } from '../../../dist/runtime/base/cookie-text.js';
import { anyText, fc, json } from '../../support/arbitraries.js';

const law = (name, ...parts) => test(name, () => fc.assert(fc.property(...parts)));
const joined = fc.array(anyText, { maxLength: 6 }).map((parts) => parts.join(''));

law(
	'any Cookie header gives parts of itself, which decode to no more than they are',
	joined,
	(header) => {
		const values = [...parseCookies(header).values()].flat();
		expect(values.filter((value) => !header.includes(value) || value.includes(';'))).toEqual([]);
		expect(values.filter((value) => decode(value).length > value.length)).toEqual([]);
	}
);

law('any text is a header and the rest of that text', joined, (text) => {
	const { payload, version } = unseal(text);
	expect([text.endsWith(payload), version >= 0]).toEqual([true, true]);
	if (payload !== text) expect(text.slice(0, text.length - payload.length)).toMatch(/^~p[\d:]+:$/);
});

/** The head and the records of a journal that has gone through these values. */
function record([first, ...rest]) {
	const start = begin(first, { payload: JSON.stringify(first), version: 0, changedAt: 0 });
	const journals = [{ ...start, head: { ...start.head, room: 1e9 } }];
	for (const value of rest) journals.push(append(journals.at(-1), value, 0));
	return [journals.at(-1).head, journals.map((journal) => journal.record)];
}
const history = fc.array(json, { minLength: 1 });

law('a journal gives the text of its last value, byte for byte', history, (values) => {
	const [head, records] = record(values);
	expect(parseHead(printHead(head))).toEqual(head);
	expect(joinRecords(printHead(head), records)).toBe(JSON.stringify(values.at(-1)));
});

law(
	'a changed or missing record is found out',
	history,
	fc.nat(),
	fc.option(anyText),
	(values, n, text) => {
		const [head, records] = record(values);
		const at = n % records.length;
		fc.pre(text !== records[at]);
		const damaged = records.toSpliced(at, 1, ...(text === null ? [] : [text]));
		expect(() => assemble(bundle(printHead(head), damaged))).toThrow('missing or damaged');
	}
);

const number = fc.constantFrom(0, 1, 2, -1, 0.5, 4e9, '0', null);
const name = fc.oneof(number, fc.constantFrom('a', '__proto__', 'constructor', 'length'));
const { change } = fc.letrec((tie) => ({
	change: fc.record({
		op: fc.constantFrom('set', 'fields', 'items'),
		value: json,
		changed: fc.oneof(
			{ maxDepth: 3 },
			fc.constant([]),
			fc.array(fc.tuple(name, tie('change')), { maxLength: 2 })
		),
		removed: fc.array(name, { maxLength: 2 }),
		order: fc.option(fc.array(name)),
		runs: fc.option(
			fc.array(fc.oneof(fc.record({ from: number, count: number }), fc.record({ add: json })), {
				maxLength: 3
			})
		)
	})
}));

law(
	'forged records give an error, or a value no larger than they are',
	json,
	fc.array(change),
	(base, changes) => {
		const records = [base, ...changes].map((part) => JSON.stringify(part));
		const sum = records.reduce((previous, each) => checksum(each, previous), undefined);
		let text = '';
		try {
			text = JSON.stringify(open({ count: records.length, checksum: sum }, records).value);
		} catch (error) {
			expect(error.message).toBe('a record of the journal does not fit the value');
		}
		expect(text.length).toBeLessThanOrEqual(records.join('').length);
		expect([text.includes('__proto__'), Object.keys(Object.prototype)]).toEqual([false, []]);
	}
);
