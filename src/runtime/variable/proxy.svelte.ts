/** The value as `$state` holds it: a plain object or an array becomes a proxy, unless it is one. */
export function proxy<T>(value: T): T {
	const state = $state(value);
	// svelte-ignore state_referenced_locally
	return state;
}

/** Whether changes to a plain object or an array are seen. */
export const isState = (container: object): boolean => Object.is(proxy(container), container);
