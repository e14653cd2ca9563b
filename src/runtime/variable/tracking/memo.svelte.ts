import { untrack } from 'svelte';

function derive<T>(compute: () => T): () => T {
	const value = $derived.by(compute);
	return () => value;
}

/** A derived that its creator can depend on. `compute` must not throw. */
export function memo<T>(compute: () => T): () => T {
	// A derived does not track a derived that it has created, so another one has to create it.
	return untrack(derive(() => derive(compute)));
}
