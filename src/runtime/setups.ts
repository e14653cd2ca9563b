// A call gets the smallest set-up that fits it, and a bundler drops the rest.
import { DEV } from 'esm-env';
import { untrack } from 'svelte';
import { checkOptions } from './base/option-checks.js';
import type { Options, Storage } from './base/options.js';
import { DEFAULT_STORAGE } from './base/storage.js';
import {
	isAmbiguousJson,
	isAmbiguousScalar,
	resemblesOtherSerializer
} from './core/ambiguous-text.js';
import { BrowserVariable } from './core/browser-variable.svelte.js';
import { createJsonCodec, JsonSerializer, parseLeniently, printJson } from './core/codec.js';
import type { Setup, Step } from './core/variable.js';
import { printCollections } from './features/collections.js';
import { consent } from './features/consent.js';
import { extensionOf } from './features/extension.js';
import { createLazy, lazyRecords } from './features/lazy-records.js';
import { merges } from './features/merges.js';
import { mergeInto } from './features/merging.js';
import { mounting } from './features/mounting.svelte.js';
import { moves } from './features/moves/from.js';
import { adapting, encoding, serializing } from './features/options-codec.js';
import { paths } from './features/paths.js';
import { queueing } from './features/queue.js';
import { observeWrites, repairs } from './features/repair.js';
import { followResets as resets } from './features/reset.js';
import { bareText, restoring } from './features/restoring.js';
import { timeouts } from './features/timeouts.js';
import { delays, expiry } from './features/timers.js';
import { upgrades } from './features/upgrades.js';
import { locating } from './features/wrapped-store.js';
import { DeepVariable, RawVariable } from './tracking/variables.js';
import { copy, refillReactive } from './value/instances.js';
import { restore } from './value/restore.js';
import { isPlainData } from './value/shape.js';

export {
	adapting,
	bareText,
	consent,
	delays,
	encoding,
	expiry,
	lazyRecords,
	locating,
	merges,
	mounting,
	moves,
	paths
};
export { queueing, repairs, resets, restoring, serializing, timeouts, upgrades };

/** A `switchStorage` brings the code with it. */
export const switches: Step = (setup) => extensionOf(setup.options).switches?.(setup);

/** For options that the transform cannot see into. Each may use what those before it add. */
export const allSteps: Step[] = [
	adapting,
	merges,
	bareText,
	restoring,
	lazyRecords,
	paths,
	upgrades,
	serializing,
	encoding,
	delays,
	expiry,
	repairs,
	resets,
	queueing,
	locating,
	timeouts,
	moves,
	mounting,
	switches,
	consent
];

const JSON_CODEC = /* @__PURE__ */ createJsonCodec(resemblesOtherSerializer, printCollections);
const RESTORING_CODEC = /* @__PURE__ */ createJsonCodec(
	isAmbiguousJson,
	printCollections,
	parseLeniently,
	restore
);

/** For a call without options whose `initial` is a number, a string or a boolean. */
export const scalar: Setup = {
	options: DEFAULT_STORAGE,
	codec: /* @__PURE__ */ createJsonCodec(isAmbiguousScalar, printJson, parseLeniently),
	Variable: BrowserVariable
};

/** For a call without options whose `initial` is `null`, or an array or object literal of JSON data. */
export const literal: Setup = {
	options: DEFAULT_STORAGE,
	codec: JSON_CODEC,
	Variable: DeepVariable,
	mergeInto,
	observeWrites
};

/** The same, if the literal has an empty object, which is likely to become a record. */
export const records: Setup = {
	options: DEFAULT_STORAGE,
	codec: JSON_CODEC,
	Variable: DeepVariable,
	mergeInto,
	observeWrites,
	createLazy
};

/** For `$persist.raw` without options. */
export const raw: Setup = {
	options: DEFAULT_STORAGE,
	codec: RESTORING_CODEC,
	Variable: RawVariable,
	mergeInto,
	observeWrites,
	copy,
	restore
};

/** For any other call without options. */
export const deep: Setup = {
	options: DEFAULT_STORAGE,
	codec: RESTORING_CODEC,
	Variable: DeepVariable,
	mergeInto,
	observeWrites,
	copy,
	restore,
	refill: refillReactive,
	isPlain: isPlainData,
	createLazy
};

/** The step of `$persist.raw` with options. */
export const unproxied: Step = (setup) => ({ Variable: setup.RawVariable ?? RawVariable });

/**
 * For a call with options. A custom storage gets no member of the default one.
 *
 * @param steps Those that the call may need, in the order of `allSteps`.
 */
export function withOptions(read: () => Options | undefined, steps: Step[]): Setup {
	const given = untrack(read) ?? {};
	if (DEV) checkOptions(given);
	const options = {
		...((given.storageRead ? {} : DEFAULT_STORAGE) as Storage),
		...given,
		serialize: given.serialize ?? JsonSerializer.serialize,
		deserialize: given.deserialize ?? JsonSerializer.deserialize
	};
	const setup: Setup = { options, codec: JSON_CODEC, Variable: DeepVariable, mergeInto };
	for (const step of steps) Object.assign(setup, step({ ...setup }));
	return setup;
}
