import { DEV } from 'esm-env';
import { untrack } from 'svelte';
import { locate, traitsOf } from '../contracts/location.js';
import { checkOptions } from '../contracts/option-checks.js';
import type { Options, Storage } from '../contracts/options.js';
import { JsonSerializer } from '../format/json.js';
import { restore } from '../format/restore.js';
import { BrowserLocalStorage } from '../platform/web-storage.js';
import { openStore } from '../sync/entry-store.js';
import { createLedger } from '../sync/ledger.js';
import { Queue } from '../sync/queue.js';
import { atOnce } from '../sync/scheduler.js';
import { mergeCollections } from '../value/merge-collections.js';
import type { Setup, Step } from './setup.js';
import { DeepTracker } from './tracking/deep-tracker.js';
import { RawTracker } from './tracking/raw-tracker.js';
import { WholeTracker } from './tracking/tracker.js';

const DEFAULTS = /* @__PURE__ */ Object.assign({}, JsonSerializer, BrowserLocalStorage);

/** For a call without options whose `initial` is a number, a string or a boolean. */
export const scalar: Setup = {
	options: DEFAULTS,
	createScheduler: atOnce,
	createTracker: (variable, _, setup) => new WholeTracker(variable, setup)
};

/** For `$persist.raw` without options. */
export const raw: Setup = {
	options: DEFAULTS,
	restore,
	createScheduler: atOnce,
	createLedger,
	createTracker: (variable, _, setup) => new RawTracker(variable, setup)
};

/** For any other call without options. */
export const deep: Setup = {
	options: DEFAULTS,
	restore,
	createScheduler: atOnce,
	createLedger,
	createTracker: (variable, _, setup) => new DeepTracker(variable, setup)
};

/**
 * For a call with options. A custom storage gets no member of the default one.
 *
 * @param steps Those that the options may need, in the order of `allSteps`.
 */
export function configure(read: () => Options | undefined, steps: Step[] = []): Setup {
	const given = untrack(read) ?? {};
	if (DEV) checkOptions(given);
	const options = {
		...((!given.storageRead && BrowserLocalStorage) as Storage),
		...given,
		serialize: given.serialize ?? JsonSerializer.serialize,
		deserialize: given.deserialize ?? JsonSerializer.deserialize
	};
	const setup: Setup = {
		options,
		restore,
		limits: traitsOf(options).limits,
		rules: { other: mergeCollections },
		createStore: (owner) => openStore(locate(options, owner.key), owner),
		createScheduler: (...parts) => new Queue(...parts),
		createLedger,
		createTracker: (variable, form, settings) =>
			new (form.raw ? RawTracker : DeepTracker)(variable, settings, settings.rules!.identify)
	};
	return steps.reduce((sofar, step) => ({ ...sofar, ...step(sofar) }), setup);
}
