import { CALLS } from '../support/pairs/calls.js';
import { testPairs } from '../support/pairs/index.js';

// In this order, each batch has calls on every storage.
testPairs(CALLS.toSorted((a, b) => `${a.options}`.localeCompare(`${b.options}`)));
