import { untrack } from 'svelte';
import { get, type Writable } from 'svelte/store';
import type { PersistentRunesOptions } from '../runtime/base/options.js';
import { IN_BROWSER } from '../runtime/base/environment.js';
import { allSteps, createVariable, unproxied, withOptions } from '../runtime/index.js';
import { same } from '../runtime/value/compare.js';
import { copy } from '../runtime/value/instances.js';
import { register } from '../runtime/core/variable.js';

type Settable<T> = Pick<Writable<T>, 'subscribe' | 'set'>;

/** The subscriptions to persisted stores. Nothing else may hold a store that only calls back. */
const subscriptions = new Set<object>();

function keepWhileObserved<T>(store: Settable<T>): void {
	const { subscribe } = store;
	const isWatched = Reflect.set(store, 'subscribe', (...given: Parameters<typeof subscribe>) => {
		const subscription = { store };
		const stop = Reflect.apply(subscribe, store, given);
		subscriptions.add(subscription);
		// An RxJS subject gives an object, which has to stay what it is. That store is kept for good.
		if (typeof stop !== 'function') return stop;
		return () => {
			subscriptions.delete(subscription);
			stop();
		};
	});
	if (!isWatched) subscriptions.add(store);
}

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

	const variable = createVariable(
		() => initial,
		key,
		withOptions(() => options, [...allSteps, unproxied]),
		{ raw: true },
		() => box[0],
		set
	);
	const loaded = variable.start();
	register(variable, store);
	if (IN_BROWSER) {
		if (!same(loaded, initial)) set(loaded);
		store.subscribe(hold);
		keepWhileObserved(store);
	}
	return store;
}
