import type { PersistentRunesStorage, Write } from '../../runtime/base/options.js';
import { DEFAULT_STORAGE, webStorage } from '../../runtime/base/storage.js';
import { writeOf } from '../../runtime/core/page.js';
import { extend } from '../../runtime/features/extension.js';
import { createEmitter } from './emitter.js';

/** Starts the keys under which `localStorage` holds something for another storage. */
export const RESERVED = 'svelte-persist-rune:guest:';

/** `Object.keys` would miss an entry that is named like a method, such as `key`. */
const keysOf = (area: Storage): string[] =>
	Array.from({ length: area.length }, (_, at) => area.key(at)!);

/** The keys under `RESERVED + prefix`, without that. A worker or a sandboxed page has none. */
export function reservedKeys(prefix: string): string[] {
	const start = RESERVED + prefix;
	try {
		return keysOf(localStorage)
			.filter((key) => key.startsWith(start))
			.map((key) => key.slice(start.length));
	} catch {
		return [];
	}
}

function complete(
	area: 'localStorage' | 'sessionStorage',
	storage = webStorage(() => window[area])
): PersistentRunesStorage {
	const changes = createEmitter<Write>();
	function onStorage(event: StorageEvent): void {
		if ((event.storageArea ?? window[area]) === window[area])
			changes.emit(event.key, writeOf(event));
	}
	function storageSubscribe(key: string, notify: () => void): () => void {
		globalThis.addEventListener?.('storage', onStorage, true);
		return changes.on(key, notify);
	}
	const storageKeys = (): string[] =>
		keysOf(window[area]).filter((key) => !key.startsWith(RESERVED));
	return extend({ ...storage, storageSubscribe, storageKeys }, { name: area });
}

/** `localStorage`, the default storage. It is synchronous and follows other tabs. */
export const BrowserLocalStorage: PersistentRunesStorage = /* @__PURE__ */ complete(
	'localStorage',
	DEFAULT_STORAGE
);

/** `sessionStorage`: kept across reloads, for one tab, until it closes. */
export const BrowserSessionStorage: PersistentRunesStorage =
	/* @__PURE__ */ complete('sessionStorage');
