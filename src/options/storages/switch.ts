import { hasMethodsOf, put, type Location } from '../../runtime/base/storage.js';
import { locate, extend } from '../../runtime/features/extension.js';
import { withoutLeftovers } from '../../runtime/features/leftovers.js';
import { switches } from '../../runtime/features/moves/switches.js';
import { members } from '../../runtime/base/storage.js';
import type { Storage } from '../../runtime/base/options.js';

/**
 * The storage that `choose` gives, which is read like the body of `$derived`. When it changes, the
 * value is stored in the new storage and then removed from the old.
 *
 * ```js
 * switchStorage(() => (login.remember ? BrowserLocalStorage : BrowserSessionStorage));
 * ```
 */
export function switchStorage(choose: () => Storage): Storage {
	if (typeof choose !== 'function') {
		throw new TypeError('switchStorage needs a function that gives a storage.');
	}
	function current(): Storage {
		const chosen = choose();
		if (typeof chosen?.storageRead === 'function') return withoutLeftovers(members(chosen));
		throw new TypeError('The function of switchStorage must give a storage.');
	}

	const own: Storage = {
		storageRead: (key) => current().storageRead(key),
		storageWrite: (key, text) => current().storageWrite(key, text),
		storageRemove: (key) => put(current(), key),
		storageSubscribe: (key, notify) => current().storageSubscribe?.(key, notify) ?? (() => {}),
		storageKeys() {
			const storage = current();
			if (!storage.storageKeys) throw new TypeError('The chosen storage has no `storageKeys`.');
			return storage.storageKeys();
		}
	};
	function locateChosen(storage: Storage, key: string): Location | undefined {
		if (!hasMethodsOf(storage, own)) return;
		const chosen = current();
		// Cookie storages with different attributes share their `storageRead`.
		return { ...locate(chosen, key), choice: chosen.storageWrite };
	}
	return extend({ ...own }, { switches, locate: locateChosen });
}
