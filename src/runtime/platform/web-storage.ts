import { withTraits } from '../contracts/location.js';
import type { Storage, Write } from '../contracts/options.js';
import { createEmitter, fromWindow, type Emitter } from './emitter.js';

/** Starts the keys under which `localStorage` holds something for another storage. */
export const GUEST = 'svelte-persist-rune:guest:';

/** Looks the area up on each use, because even that can throw. */
export function webStorage(area: 'localStorage' | 'sessionStorage'): Storage {
	const changes: Emitter<Write | undefined> = createEmitter(
		fromWindow<StorageEvent>(['storage'], ({ key, oldValue, newValue, storageArea }) => {
			// An event from the other area only causes a read that finds nothing new.
			const write = { before: oldValue ?? undefined, after: newValue ?? undefined };
			changes.emit(key, storageArea === window[area] ? write : undefined);
		})
	);
	const storage: Storage = {
		storageRead: (key) => window[area].getItem(key),
		storageWrite: (key, text) => window[area].setItem(key, text),
		storageRemove: (key) => window[area].removeItem(key),
		storageSubscribe: changes.on,
		storageKeys: () => keysOf(window[area]).filter((key) => !key.startsWith(GUEST))
	};
	return withTraits(storage, { name: area });
}

/** `Object.keys` would miss an entry that is named like a method, such as `key`. */
export const keysOf = (area: globalThis.Storage): string[] =>
	Array.from({ length: area.length }, (_, at) => area.key(at)!);

/** `localStorage`, the default storage. It is synchronous and follows other tabs. */
export const BrowserLocalStorage: Storage = /* @__PURE__ */ webStorage('localStorage');
