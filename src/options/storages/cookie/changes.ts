import { broadcast } from '../broadcast.js';
import { createEmitter } from '../emitter.js';

const changes = /* @__PURE__ */ createEmitter();
const tabs = /* @__PURE__ */ broadcast('cookies', changes);

const notifyAll = (): void => changes.emit(null);

export function subscribeToCookie(key: string, notify: () => void): () => void {
	tabs();
	// The Cookie Store API also reports what a response has set, but only secure pages have it.
	(window as { cookieStore?: EventTarget }).cookieStore?.addEventListener('change', notifyAll);
	window.addEventListener('focus', notifyAll);
	return changes.on(key, notify);
}

/** Another tab can hear of a cookie before its process has it. */
export const tellOfCookie = (key: string): void => tabs().tell([key, [0, 200]]);
