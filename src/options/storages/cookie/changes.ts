import { createToggledEmitter, type Emitter } from '../emitter.js';
import { broadcast } from '../broadcast.js';

const tabs = /* @__PURE__ */ broadcast('cookies');

const notifyAll = (): void => changes.emit(null);

// The Cookie Store API also reports what a response has set, but only secure pages have it.
const changes: Emitter = /* @__PURE__ */ createToggledEmitter((on) => {
	const method = on ? 'addEventListener' : 'removeEventListener';
	(window as { cookieStore?: EventTarget }).cookieStore?.[method]('change', notifyAll);
	window[method]('focus', notifyAll);
});

export function subscribeToCookie(key: string, notify: () => void): () => void {
	const stops = [changes.on(key, notify), tabs.on(key, notify)];
	return () => stops.forEach((stop) => stop());
}

/** Another tab can hear of a cookie before its process has it. */
export const tellOfCookie = (key: string): void => tabs.tell(key, [0, 200]);
