import { expect, test } from 'vitest';
import { isPrecious, plan, settledOf, transition } from '../../../dist/runtime/sync/state.js';
import { fc } from '../../support/arbitraries.js';

const UNREAD = { kind: 'unread', base: 'initial' };
const found = (text, more) => ({ type: 'found', text, base: text, changedAt: 0, ...more });
const missed = (text, refill) => ({ type: 'missed', text, base: 'initial', refill });
const sent = (text) => ({ type: 'sent', text, base: text, changedAt: 0 });
const seen = (text) => ({ type: 'seen', text });
const refused = { type: 'refused', text: '{', error: 'unreadable' };
const landed = { type: 'landed' };
const reset = { type: 'reset', base: 'initial' };

test.each([
	['a value', [found('a')], 'saved', 'nothing'],
	['an old version', [found('a', { outdated: true })], 'outdated', 'store'],
	['no entry, on load', [missed(undefined, true)], 'outdated', 'store'],
	['a removal elsewhere', [found('a'), missed(undefined, false)], 'absent', 'nothing'],
	['an expiry', [found('a'), missed('a', false)], 'expired', 'remove'],
	['broken text', [refused], 'unusable', 'nothing'],
	['a write', [found('a'), sent('b')], 'writing', 'nothing'],
	['a write that lands', [refused, sent('b'), landed], 'saved', 'nothing'],
	['a failed write that has landed', [refused, sent('b'), seen('b')], 'saved', 'nothing'],
	['a failed write that has not', [refused, sent('b'), seen('{')], 'unusable', 'nothing'],
	['a failed write and a third text', [found('a'), sent('b'), seen('c')], 'writing', 'nothing'],
	['a reset during a write', [found('a'), sent('b'), reset, landed], 'resetting', 'remove'],
	['a removal that fails', [reset, sent(undefined), seen('c')], 'resetting', 'remove'],
	['a removal that lands', [reset, sent(undefined), landed], 'absent', 'nothing']
])('after %s', (_, events, kind, due) => {
	const state = events.reduce(transition, UNREAD);
	expect([state.kind, plan(settledOf(state), false)]).toEqual([kind, due]);
});

const text = fc.constantFrom('a', 'b', undefined);
const event = fc.oneof(
	fc
		.tuple(text, fc.record({ outdated: fc.boolean(), doubtful: fc.boolean() }))
		.map((given) => found(...given)),
	fc.tuple(text, fc.boolean()).map((given) => missed(...given)),
	text.map(sent),
	text.map(seen),
	fc.constantFrom(refused, landed, reset)
);

test('no transition alters a state, and only a write that is known to have landed moves the base', () => {
	fc.assert(
		fc.property(fc.array(event), text, (events, next) => {
			const state = events.reduce((sofar, each) => transition(Object.freeze(sofar), each), UNREAD);
			const writing = transition(state, sent(next));
			expect(settledOf(writing)).toBe(settledOf(state));
			expect(isPrecious(settledOf(writing))).toBe(isPrecious(settledOf(state)));
			expect(transition(writing, landed).base).toBe(next);
			expect(plan(settledOf(state), true)).toBe('store');
		})
	);
});
