// The runes, as functions that other files can call.
import { untrack } from 'svelte';

/** The value as `$state` holds it: a plain object or an array becomes a proxy. */
export function proxy<T>(value: T): T {
	const state = $state(value);
	// svelte-ignore state_referenced_locally
	return state;
}

function derive<T>(compute: () => T): () => T {
	const value = $derived.by(compute);
	return () => value;
}

/** A derived that its creator can depend on. It is for large values only, and must not throw. */
export function memo<T>(compute: () => T): () => T {
	// A derived does not track a derived that it has created, so another one has to create it.
	return untrack(derive(() => derive(compute)));
}
