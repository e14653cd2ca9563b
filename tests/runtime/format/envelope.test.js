import { expect, test } from 'vitest';
import { ABSENT } from '../../../dist/runtime/contracts/location.js';
import { seal, unseal } from '../../../dist/runtime/format/envelope.js';
import { createJsonPrinter } from '../../../dist/runtime/format/json-printer.js';
import { anyText, fc, json } from '../../support/arbitraries.js';

test('an envelope gives back what went in', () => {
	const changedAt = fc.oneof(fc.constant(0), fc.maxSafeNat());
	fc.assert(
		fc.property(fc.record({ payload: anyText, version: fc.nat(2), changedAt }), (envelope) => {
			expect(unseal(seal(envelope))).toEqual(envelope);
			expect(seal(envelope)).not.toBe(ABSENT);
		})
	);
});

test('JSON without a version or a time is stored bare', () => {
	fc.assert(
		fc.property(fc.json(), (payload) => {
			expect(seal({ payload, version: 0, changedAt: 0 })).toBe(payload);
		})
	);
});

test('the printer gives what JSON.stringify does, whatever it has printed before', () => {
	const rows = Array.from({ length: 400 }, (_, id) => ({ id }));
	const step = fc.tuple(fc.nat(400), fc.nat(70), json, fc.nat(2));
	fc.assert(
		fc.property(fc.array(step, { minLength: 2 }), (steps) => {
			const print = createJsonPrinter();
			for (const [length, at, item, shape] of steps) {
				const list = rows.slice(0, length).toSpliced(at, 1, item);
				const value = [list, { list, none: undefined }, [{ ...list }, list]][shape];
				expect(print(value)).toBe(JSON.stringify(value));
			}
		}),
		{ numRuns: 60 }
	);
});
