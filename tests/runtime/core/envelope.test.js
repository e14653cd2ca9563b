import { expect, test } from 'vitest';
import { ABSENT } from '../../../dist/runtime/base/storage.js';
import { seal, unseal } from '../../../dist/runtime/core/codec.js';
import { anyText, fc } from '../../support/arbitraries.js';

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
