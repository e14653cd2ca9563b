import { hasMethodsOf, withTraits } from '../../../runtime/contracts/location.js';
import type { PersistentRunesStorage, Text, Update } from '../../../runtime/contracts/options.js';
import { decodeRecords, joinRecords } from '../../../runtime/format/bundle.js';
import type { StoreTraits } from '../../../runtime/sync/entry-store.js';
import { ClosingStore } from './closing-store.js';
import { Database } from './database.js';
import { ALL_RECORDS } from './journal-store.js';
import type { Edit, Held } from './records.js';

const storages = new Map<string, PersistentRunesStorage>();

const wholeOf = ({ text, records }: Held): Text =>
	records.length ? joinRecords(text!, records) : text;

/** The public methods deal in whole texts. A variable goes beneath them, unless the app has replaced one. */
function create(database: Database, name: string): PersistentRunesStorage {
	function storageUpdate(key: string, change: Update): Promise<void> {
		function decide(held: Held): Edit {
			const whole = wholeOf(held);
			const text = change(whole);
			return { text: text === whole ? held.text : text };
		}
		const { lastSeen } = change;
		return database.update(
			key,
			ALL_RECORDS,
			decide,
			lastSeen && (() => [lastSeen.text, change(lastSeen.text)])
		);
	}

	/** What a closing page has left is older than this write. */
	function replace(key: string, text: Text): Promise<void> {
		for (const pin of database.notes.pinsOf(key)) database.notes.remove(pin);
		const receipts = text === undefined ? [] : undefined;
		return database.update(key, { recordsFrom: () => undefined }, () => ({ text, receipts }));
	}

	const own: PersistentRunesStorage = {
		storageRead: (key) => database.read(key, ALL_RECORDS).then(wholeOf),
		storageWrite: async (key, text) => replace(key, text),
		storageRemove: async (key) => replace(key, undefined),
		storageUpdate,
		storageSubscribe: (key, notify) => database.subscribe(key, notify),
		storageKeys: () => database.keys()
	};
	const traits: StoreTraits = {
		name: `indexedDB${name}`,
		label: 'IndexedDB',
		decodeRecords,
		openStore: (location, owner, format) =>
			hasMethodsOf(location.storage, own)
				? new ClosingStore(location, owner, format, database)
				: undefined
	};
	return withTraits({ ...own }, traits);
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
