import { createEmitter, type Emitter } from '../../runtime/platform/emitter.js';
import type { PersistentRunesStorage } from '../../runtime/contracts/options.js';

/** The part of an unstorage `Storage` that is used. */
interface Unstorage {
	getItem(key: string): Promise<unknown>;
	setItem(key: string, value: string): Promise<void>;
	removeItem(key: string): Promise<void>;
	watch(callback: (event: string, key: string) => void): Promise<() => unknown>;
}

/** unstorage turns text that looks like JSON into a value, and trims some. It leaves this alone. */
const MARKER = '~u1:';

const escape = (character: string): string =>
	`~${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/**
 * unstorage folds `/`, `\` and `:` together, cuts a key at `?`, and makes URLs and paths of keys,
 * where `a` and `a:b` cannot both be files. So a key becomes one segment of harmless characters.
 */
const encodeKey = (key: string): string => key.replace(/[^\w.-]|^\.|\.$|(?<=\.)\./g, escape) || '~';

const storages = new WeakMap<Unstorage, PersistentRunesStorage>();

function create(storage: Unstorage): PersistentRunesStorage {
	let watching: Promise<(() => unknown) | void> | undefined;
	const changes: Emitter = createEmitter((on) => {
		// Drivers that cannot watch still read and write, and those calls report what is wrong.
		if (on)
			watching = storage.watch((_, key) => changes.emit(key.split(':').at(-1)!)).catch(() => {});
		else void watching?.then((stop) => stop?.());
	});

	return {
		async storageRead(key) {
			const value = await storage.getItem(encodeKey(key));
			if (value === null || value === undefined) return undefined;
			// What other code has stored there comes parsed.
			if (typeof value !== 'string' || !value.startsWith(MARKER)) return JSON.stringify(value);
			return JSON.parse(value.slice(MARKER.length)) as string;
		},
		// As a JSON string, half a surrogate pair survives the trip through UTF-8.
		storageWrite: (key, text) => storage.setItem(encodeKey(key), MARKER + JSON.stringify(text)),
		storageRemove: (key) => storage.removeItem(encodeKey(key)),
		storageSubscribe: (key, notify) => changes.on(encodeKey(key), notify)
	};
}

/** Any [unstorage](https://unstorage.unjs.io) instance as a storage. It has no atomic update. */
export function fromUnstorage(storage: Unstorage): PersistentRunesStorage {
	if (!storages.has(storage)) storages.set(storage, create(storage));
	return storages.get(storage)!;
}
