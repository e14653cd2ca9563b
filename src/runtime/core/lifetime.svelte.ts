const soon = Promise.resolve();
export const later = (task: () => void): void => void soon.then(task);

/** Nothing else may hold a component that only shows a value, and it has to go on following. */
const owned = new Set<() => void>();

/**
 * Keeps `released` alive while the running component or effect is, and calls it afterwards. Returns
 * whether there is such an owner.
 */
export function onRelease(released: () => void): boolean {
	try {
		// Reads during a teardown give old values, so the call waits for a microtask.
		$effect.pre(() => () => owned.delete(released) && later(released));
		owned.add(released);
		return true;
	} catch {
		return false;
	}
}
