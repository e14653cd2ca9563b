import { isAmbiguousJson } from '../core/ambiguous-text.js';
import { createJsonCodec, parseLeniently, type Restore } from '../core/codec.js';
import type { Step } from '../core/variable.js';
import { copy, refillReactive } from '../value/instances.js';
import { restore } from '../value/restore.js';
import { printCollections } from './collections.js';

/** For an `initial` that is not a literal of JSON data: it may be shared, or hold dates and methods. */
export const restoring: Step = ({ rules }) => {
	const withRules: Restore = (value, initial) =>
		restore(value, initial, { identify: rules?.identify });
	return {
		copy,
		refill: refillReactive,
		restore: withRules,
		codec: createJsonCodec(isAmbiguousJson, printCollections, parseLeniently, withRules)
	};
};

/** For an `initial` that is a string, which hand-written code may have stored without quotes. */
export const bareText: Step = () => ({
	codec: createJsonCodec(isAmbiguousJson, printCollections, parseLeniently)
});
