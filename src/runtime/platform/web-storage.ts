import { withTraits } from '../contracts/location.js';
import type { Storage } from '../contracts/options.js';
import { createEmitter, fromWindow, type Emitter } from './emitter.js';

/** Looks the area up on each use, because even that can throw. */
export function webStorage(area: 'localStorage' | 'sessionStorage'): Storage {
	const changes: Emitter = createEmitter(
		// An event from the other area only causes a read that finds nothing new.
		fromWindow<StorageEvent>(['storage'], (event) => changes.emit(event.key))
	);
	const storage: Storage = {
		storageRead: (key) => window[area].getItem(key),
		storageWrite: (key, text) => window[area].setItem(key, text),
		storageRemove: (key) => window[area].removeItem(key),
		storageSubscribe: changes.on
	};
	return withTraits(storage, { name: area });
}

/** `localStorage`, the default storage. It is synchronous and follows other tabs. */
export const BrowserLocalStorage: Storage = /* @__PURE__ */ webStorage('localStorage');
