const soon = Promise.resolve();
export const later = (task: () => void): void => void soon.then(task);

/** Nothing else may hold a component that only shows a value, and it has to go on following. */
const owned = new Set<() => void>();
/** The callbacks whose owner is gone, and that have not run yet. */
const due: (() => void)[] = [];

export function runReleases(): void {
	for (const released of due.splice(0)) released();
}

/**
 * Keeps `released` alive while the running component or effect is, and calls it afterwards. Returns
 * whether there is such an owner.
 */
export function onRelease(released: () => void): boolean {
	function teardown(): void {
		if (!owned.delete(released)) return;
		// Reads during a teardown give old values, so the call waits.
		due.push(released);
		later(runReleases);
	}
	try {
		$effect.pre(() => teardown);
		owned.add(released);
		return true;
	} catch {
		return false;
	}
}
