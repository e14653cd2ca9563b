// Per-request state that is used where there is no request. Development warns of that.
import { warnOnce } from '../base/errors.js';
import { currentRequest, host, outsideRequest } from '../base/request-scope.js';
import { capture, isSamePayload, type Payload } from '../core/codec.js';
import { later } from '../core/lifetime.svelte.js';
import type { Setup } from '../core/variable.js';
import { isPerRequest, type RequestEntry } from './request-entry.js';

/** The states whose use is about to be judged. */
const watched = new WeakSet<RequestEntry>();
/** True while the runtime itself runs code that may read variables. That is no use by the app. */
let isLooking = false;

function unwatched<T>(task: () => T): T {
	const wasLooking = isLooking;
	isLooking = true;
	try {
		return task();
	} finally {
		isLooking = wasLooking;
	}
}

function look<T>(task: () => T): T | undefined {
	try {
		return unwatched(task);
	} catch {
		// The app's own use meets the same failure.
	}
}

/** Makes the state that belongs to no visitor. Its key and `initial` may read other variables. */
export const withoutRequest = <T>(task: () => T): T => unwatched(() => outsideRequest(task));

/** To be called before each use. Whether that was an edit shows only afterwards. */
export function watchUse(state: RequestEntry, setup: Setup): void {
	const scope = currentRequest();
	if ((scope && !scope.isOver) || !host.__sveltePersistRuneScopes) return;
	if (isLooking || watched.has(state)) return;
	watched.add(state);
	const { codec, mapping } = setup;
	const print = (): Payload =>
		capture(codec, mapping?.toData(state.cell.value) ?? state.cell.value);
	const before = look(print);

	function judge(): void {
		watched.delete(state);
		if (!isSamePayload(before, print())) {
			warnOnce(
				`"${state.key}" is per request, and was edited ${scope ? 'after its response had ended' : 'outside any request'}, ` +
					'so no visitor gets the edit. Edit it while the request lasts. A callback of a timer or an ' +
					'emitter stays in its request if you wrap it there in `AsyncResource.bind`. See docs/sveltekit.md.'
			);
		} else if (!scope && isPerRequest(setup, state.key)) {
			warnOnce(
				`"${state.key}" was read outside any request, as in \`reroute\` or a hook before \`persistHandle\`, ` +
					"and there it has its initial value and not the visitor's. Read it in a later `handle` hook or in " +
					'`load`. See docs/sveltekit.md.'
			);
		}
	}
	later(() => look(judge));
}
