// A seeded sample of the pairs of options. `pairs.full.test.js` has all of them.
import fc from 'fast-check';
import { CALLS, STORAGES } from '../support/pairs/calls.js';
import { testPairs } from '../support/pairs/index.js';

const seed = Number(process.env.SEED ?? 1);

testPairs(
	Object.keys(STORAGES).flatMap((storage, at) => {
		const calls = CALLS.filter((call) => call.storage === storage);
		const some = fc.shuffledSubarray(calls, { minLength: 4, maxLength: 4 });
		return fc.sample(some, { seed: seed + at, numRuns: 1 })[0];
	})
);
