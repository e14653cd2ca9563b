import { createEmitter } from '../../runtime/platform/emitter.js';
import { withTraits } from '../../runtime/contracts/location.js';
import type { PersistentRunesStorage } from '../../runtime/contracts/options.js';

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
	return withTraits(storage, { label: 'memory' });
}

/** A storage in memory, shared by the page: state outlives its component, but not a reload. */
export const MemoryStorage: PersistentRunesStorage = /* @__PURE__ */ MemoryStorageFactory();
