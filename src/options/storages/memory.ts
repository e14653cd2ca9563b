import { createEmitter } from './emitter.js';
import { extend } from '../../runtime/features/extension.js';
import type { PersistentRunesStorage } from '../../runtime/base/options.js';

/** A new, empty storage in memory. */
export function MemoryStorageFactory(): PersistentRunesStorage {
	const entries = new Map<string, string>();
	const changes = createEmitter();
	const storage: PersistentRunesStorage = {
		storageRead: (key) => entries.get(key),
		storageWrite(key, text) {
			entries.set(key, text);
			changes.emit(key);
		},
		storageRemove(key) {
			if (entries.delete(key)) changes.emit(key);
		},
		storageSubscribe: changes.on,
		storageKeys: () => [...entries.keys()]
	};
	return extend(storage, { label: 'memory' });
}

/** A storage in memory, shared by the page: state outlives its component, but not a reload. */
export const MemoryStorage: PersistentRunesStorage = /* @__PURE__ */ MemoryStorageFactory();
