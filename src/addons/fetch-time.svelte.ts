import type { Options, PersistHandle } from '../runtime/base/options.js';
import type { Known } from '../runtime/core/store.js';
import type { Variable } from '../runtime/core/variable.js';
import { createVariable, handle, keyed, withOptions } from '../runtime/index.js';
import { consent, locating, queueing, resets, switches, unproxied } from '../runtime/setups.js';

/** When a variable's value was last fetched. It is a second entry in the value's storage. */
interface FetchTime {
	/** Reactive. */
	readonly value: number | undefined;
	loaded(): Promise<void>;
	/** The value was fetched just now. */
	mark(): void;
	/** Forgets a time that has outlasted its value: after a reset, an expiry or a failed migration. */
	verify(): void;
}

/** The second entry shares only the storage with the first. */
function storageOptions(options: Options): Options {
	const kept = Object.entries(options).filter(([name]) =>
		/^(storage|sync$|enabled$|onError$)/.test(name)
	);
	return { ...Object.fromEntries(kept), writeInitial: false };
}

const STEPS = [resets, queueing, locating, switches, consent, unproxied];

function create(variable: Variable, status: PersistHandle): FetchTime {
	let time: unknown = $state.raw();
	const stored = createVariable(
		() => undefined,
		keyed(() => `${status.key}.updated`),
		withOptions(() => storageOptions(variable.entry.options), STEPS),
		{ raw: true },
		() => time,
		(value) => (time = value)
	);
	time = stored.start();
	/** What the storage had last given when this page fetched the value. */
	let fetchedOver: { received?: Known } | undefined;

	return {
		get value() {
			return typeof time === 'number' ? time : undefined;
		},
		loaded: () => handle(stored).loaded,
		mark() {
			time = Date.now();
			fetchedOver = { received: variable.entry.received };
		},
		verify() {
			const { received } = variable.entry;
			const isFetched = !!fetchedOver && fetchedOver.received === received;
			if (!isFetched && !received?.hasValue) time = undefined;
		}
	};
}

/** One for each variable, so that it outlasts the components that revalidate that. */
const times = new WeakMap<Variable, FetchTime>();

export function fetchTimeOf(variable: Variable, status: PersistHandle): FetchTime {
	if (!times.has(variable)) times.set(variable, create(variable, status));
	return times.get(variable)!;
}
