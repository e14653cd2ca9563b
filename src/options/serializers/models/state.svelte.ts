// What models need of Svelte. A server has neither proxies nor effects.
import { IN_BROWSER } from '../../../runtime/base/environment.js';
import { adopt } from '../../../runtime/tracking/live.js';
import { proxy } from '../../../runtime/tracking/signals.svelte.js';
import { isContainer } from '../../../runtime/value/shape.js';

/** True for a list or an object that is deep state. */
export const isState = (value: unknown): boolean =>
	IN_BROWSER && isContainer(value) && proxy(value) === value;

/** Deep state for a new value, which the runtime may change in place. */
export const toState = (value: unknown, owner: object): unknown =>
	IN_BROWSER ? adopt(value, owner, { makeLazy: () => undefined }) : value;

/**
 * Runs constructors. Their deriveds and effects must not end with whichever component is running.
 *
 * @param isTemporary Ends them at once.
 */
export function detached<T>(task: () => T, isTemporary?: boolean): T {
	if (!IN_BROWSER) return task();
	let result!: T;
	let failure: { error: unknown } | undefined;
	const stop = $effect.root(() => {
		try {
			result = task();
		} catch (error) {
			// Otherwise a boundary of the app would get it.
			failure = { error };
		}
	});
	if (isTemporary || failure) stop();
	if (failure) throw failure.error;
	return result;
}

export const temporarily = <T>(task: () => T): T => detached(task, true);
