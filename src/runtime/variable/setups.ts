import { DEV } from 'esm-env';
import { untrack } from 'svelte';
import { locate, traitsOf } from '../contracts/location.js';
import { checkOptions } from '../contracts/option-checks.js';
import type { Options, Storage } from '../contracts/options.js';
import { JsonSerializer } from '../format/json.js';
import { restore } from '../format/restore.js';
import { createUpgrade } from '../format/upgrade.js';
import { BrowserLocalStorage } from '../platform/web-storage.js';
import { Queue } from '../sync/queue.js';
import { atOnce } from '../sync/scheduler.js';
import { idOf } from '../value/compare.js';
import { mergeCollections } from '../value/merge-collections.js';
import { Projection } from '../value/projection.js';
import { afterMount } from './after-mount.svelte.js';
import type { Setup } from './setup.js';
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
	createTracker: (variable, _, setup) => new RawTracker(variable, setup)
};

/** For any other call without options. */
export const deep: Setup = {
	options: DEFAULTS,
	restore,
	createScheduler: atOnce,
	createTracker: (variable, _, setup) => new DeepTracker(variable, setup)
};

/** For a call with options. A custom storage gets no member of the default one. */
export function configure(read: () => Options | undefined): Setup {
	const given = untrack(read) ?? {};
	if (DEV) checkOptions(given);
	const options = {
		...((!given.storageRead && BrowserLocalStorage) as Storage),
		...given,
		serialize: given.serialize ?? JsonSerializer.serialize,
		deserialize: given.deserialize ?? JsonSerializer.deserialize
	};
	const { pick, omit } = options;
	const identify = idOf;
	const projection = (pick ?? omit) && new Projection(pick, omit, identify);
	return {
		options,
		projection,
		restore,
		upgrade: createUpgrade(options, projection),
		limits: traitsOf(options).limits,
		rules: { identify, other: mergeCollections },
		locate,
		createScheduler: (...parts) => new Queue(...parts),
		createTracker: (variable, form, setup) =>
			new (form.raw ? RawTracker : DeepTracker)(variable, setup, identify),
		whenMounted: options.afterMount ? afterMount : undefined
	};
}
