import { createToggledEmitter, type Emitter } from './emitter.js';
import { PersistError } from '../../runtime/base/errors.js';
import { extend } from '../../runtime/features/extension.js';
import type { PersistentRunesStorage } from '../../runtime/base/options.js';

type Listener = (changes: object) => void;

/** The part of `chrome.storage.StorageArea` that is used. */
interface Area {
	get(keys: string[] | null): Promise<Record<string, unknown>>;
	set(items: Record<string, string>): Promise<void>;
	remove(key: string): Promise<void>;
	onChanged: { addListener(listener: Listener): void; removeListener(listener: Listener): void };
}

const AREAS = ['local', 'sync', 'session'] as const;
type AreaName = (typeof AREAS)[number];

const areas = (): Record<string, Area> | undefined =>
	(globalThis as { chrome?: { storage?: Record<string, Area> } }).chrome?.storage;

const storages = new Map<Area | AreaName, PersistentRunesStorage>();

function create(given: Area | AreaName): PersistentRunesStorage {
	function area(): Area {
		if (typeof given !== 'string') return given;
		const found = areas()?.[given];
		if (!found) throw new Error(`chrome.storage.${given} is missing: add the "storage" permission`);
		return found;
	}

	const listener: Listener = (changed) => Object.keys(changed).forEach((key) => changes.emit(key));
	const changes: Emitter = createToggledEmitter((on) =>
		area().onChanged[on ? 'addListener' : 'removeListener'](listener)
	);

	const storage: PersistentRunesStorage = {
		async storageRead(key) {
			const items = await area().get([key]);
			if (!Object.hasOwn(items, key)) return undefined;
			// Code that uses `chrome.storage` directly stores values, not text.
			return typeof items[key] === 'string' ? items[key] : JSON.stringify(items[key]);
		},
		async storageWrite(key, text) {
			try {
				await area().set({ [key]: text });
			} catch (error) {
				// Chrome throws plain errors, and names the limit in the message.
				const full = /quota|MAX_ITEMS/i.test((error as Error).message);
				throw full ? new PersistError('quota_exceeded', key, error) : error;
			}
		},
		storageRemove: async (key) => area().remove(key),
		storageSubscribe: changes.on,
		storageKeys: async () => Object.keys(await area().get(null))
	};
	const name = typeof given === 'string' ? given : AREAS.find((each) => areas()?.[each] === given);
	return extend(storage, { name: name && `chrome.storage.${name}` });
}

/** A storage area of a browser extension, such as `chrome.storage.local`, or its name. */
export function ChromeStorageFactory(area: Area | AreaName = 'local'): PersistentRunesStorage {
	if (!storages.has(area)) storages.set(area, create(area));
	return storages.get(area)!;
}
