import type { PersistentRunesStorage, Text } from '../../../runtime/base/options.js';
import { extend } from '../../../runtime/features/extension.js';
import { decodeRecords, joinRecords } from './bundle.js';
import { ClosingStore } from './closing-store.js';
import { Database } from './database.js';
import { ALL_RECORDS } from './journal-store.js';
import type { Held } from './records.js';

const storages = new Map<string, PersistentRunesStorage>();

const wholeOf = ({ text, records }: Held): Text =>
	records.length ? joinRecords(text!, records) : text;

/** The public methods deal in whole texts. A variable goes beneath them, unless the app has replaced `storageUpdate`. */
function create(database: Database, name: string): PersistentRunesStorage {
	const storageUpdate = (key: string, change: (text: Text) => Text): Promise<void> =>
		database.update(key, ALL_RECORDS, (held) => {
			const whole = wholeOf(held);
			const text = change(whole);
			return { text: text === whole ? held.text : text };
		});

	/** What a closing page has left is older than this write. */
	function replace(key: string, text: Text): Promise<void> {
		for (const note of database.notes.namesOf(key)) database.notes.remove(note);
		const isReset = text === undefined;
		return database.update(key, { recordsFrom: () => undefined }, () => ({ text, isReset }));
	}

	const storage: PersistentRunesStorage = {
		storageRead: (key) => database.read(key, ALL_RECORDS).then(wholeOf),
		storageWrite: async (key, text) => replace(key, text),
		storageRemove: async (key) => replace(key, undefined),
		storageUpdate,
		storageSubscribe: (key, notify) => database.subscribe(key, notify),
		storageKeys: () => database.keys()
	};
	return extend(storage, {
		name: `indexedDB${name}`,
		label: 'IndexedDB',
		decodeRecords,
		open(location, context, codec) {
			if (location.storage.storageUpdate !== storageUpdate) return;
			const Store = context.settings.mapping?.files.extendStore(ClosingStore) ?? ClosingStore;
			return new Store(location, context, codec, database);
		}
	});
}

/** IndexedDB in the given database and object store. The same names give the same storage. */
export function BrowserIndexedDBStorageFactory({
	database = 'svelte-persist-rune',
	store = 'state'
}: { database?: string; store?: string } = {}): PersistentRunesStorage {
	const name = JSON.stringify([database, store]);
	if (!storages.has(name)) storages.set(name, create(new Database(database, store, name), name));
	return storages.get(name)!;
}

/** IndexedDB: asynchronous, roomy, and atomic, so that edits in several tabs never undo each other. */
export const BrowserIndexedDBStorage: PersistentRunesStorage =
	/* @__PURE__ */ BrowserIndexedDBStorageFactory();
