import { untrack } from 'svelte';
import { get, type Writable } from 'svelte/store';
import type { PersistentRunesOptions } from '../runtime/contracts/options.js';
import { IN_BROWSER } from '../runtime/contracts/side.js';
import { allSteps, configure, declare } from '../runtime/index.js';
import { same } from '../runtime/value/compare.js';
import { copy } from '../runtime/value/copy.js';
import { register } from '../runtime/variable/variable.js';

type Settable<T> = Pick<Writable<T>, 'subscribe' | 'set'>;

/**
 * Persists a Svelte store as `$persist` does a variable, and returns the same store. Its current
 * value is the initial one. On a server the store is left as it is.
 */
export function persistStore<T, Store extends Settable<T>>(
	store: Store & Settable<T>,
	key: string,
	options?: PersistentRunesOptions<NoInfer<T>>
): Store {
	if (typeof store?.subscribe !== 'function' || typeof store.set !== 'function') {
		throw new TypeError('persistStore needs a store with `subscribe` and `set`.');
	}
	if (typeof key !== 'string') throw new TypeError('persistStore needs a string as its key.');
	const initial = copy(get(store));
	// A store may announce the same object again after changing it, so each value gets a new box.
	let box: [value: unknown] = $state.raw([initial]);
	const hold = (value: unknown): void => untrack(() => void (box = [value]));
	function set(value: unknown): void {
		hold(value);
		store.set(value as T);
	}

	const variable = declare(
		() => initial,
		key,
		configure(() => options, allSteps),
		{ raw: true },
		() => box[0],
		set
	);
	const loaded = variable.start();
	register(variable, store);
	if (IN_BROWSER) {
		if (!same(loaded, initial)) set(loaded);
		store.subscribe(hold);
	}
	return store;
}
