import type {
	Update as Change,
	PersistentRunesStorage,
	Text
} from '../../runtime/contracts/options.js';
import { broadcast } from './broadcast.js';
import { connect, settled } from './indexed-db-connection.js';

/**
 * A closing page gets no answer to a read, so it cannot update an entry. It can still commit a plain
 * write, and leaves this beside the entry. The next to come applies it, if the entry is as expected.
 */
type Farewell = [expected: Text, next: Text];

/** An update that knows which text it expects, so that a farewell can take its place. */
interface Update {
	key: string;
	expected: Text;
	change: Change;
	transaction?: IDBTransaction;
}

const farewellKey = (key: string): IDBValidKey => [key, 'farewell'];

const storages = new Map<string, PersistentRunesStorage>();

function create(database: string, store: string, name: string): PersistentRunesStorage {
	const tabs = broadcast(name);
	const use = connect(database, store);
	/** The updates that have not got their read yet. */
	const waiting = new Set<Update>();
	let closing: boolean | undefined;

	function watchPage(): void {
		if (closing !== undefined) return;
		closing = false;
		addEventListener('pageshow', () => (closing = false));
		// Variables listen in the capture phase, so by now all have asked for their writes.
		addEventListener('pagehide', () => {
			closing = true;
			// Last first, so that no abort hands the store to the next in line.
			const updates = [...waiting].reverse();
			waiting.clear();
			for (const { transaction } of updates) transaction?.abort();
			if (updates.length) bidFarewell(updates);
		});
	}

	/** Ends the transaction, and resolves when it is stored. */
	const commit = ({ transaction }: IDBObjectStore): Promise<void> =>
		new Promise((resolve, reject) => {
			transaction.oncomplete = () => resolve();
			transaction.onabort = () => reject(transaction.error);
			transaction.commit?.();
		});

	const readBoth = (entries: IDBObjectStore, key: string): Promise<[Text, Farewell?]> =>
		Promise.all([settled(entries.get(key)), settled(entries.get(farewellKey(key)))]);

	/**
	 * One transaction for all keys: the browser drops those of a closed page that wait their turn.
	 * Failures are not reported here. If the page lives on, each update follows and meets them again.
	 */
	const bidFarewell = (updates: Update[]): void =>
		void use('readwrite', (entries) => {
			for (const { key, expected, change } of updates) {
				try {
					entries.put([expected, change(expected)], farewellKey(key));
					// Other tabs must not take the store with a read just now.
					tabs.tell(key, [250, 1500]);
				} catch {
					// The other keys go on.
				}
			}
			return commit(entries);
		}).catch(() => {});

	async function update(key: string, change: Change): Promise<Text> {
		const own: Update | undefined = change.lastSeen && {
			key,
			expected: change.lastSeen.text,
			change
		};
		/** After a farewell, if the page lives on in the back/forward cache. */
		const resume = (): Promise<Text> => update(key, (text) => change(text));

		if (own && (closing || globalThis.event?.type === 'pagehide')) {
			// Even an aborted transaction can make the farewell wait, so none is opened.
			if (closing) bidFarewell([own]);
			else waiting.add(own);
			return new Promise((resolve) => setTimeout(resolve)).then(resume);
		}

		try {
			return await use('readwrite', async (entries) => {
				if (own) {
					own.transaction = entries.transaction;
					waiting.add(own);
				}
				const [held, left] = await readBoth(entries, key).finally(() => own && waiting.delete(own));

				const next = change(left && left[0] === held ? left[1] : held);
				if (left) entries.delete(farewellKey(key));
				if (next !== held) void (next === undefined ? entries.delete(key) : entries.put(next, key));
				await commit(entries);
				if (next !== held) tabs.tell(key);
				return next;
			});
		} catch (error) {
			if (!own || (error as Error | null)?.name !== 'AbortError') throw error;
			return resume();
		}
	}

	const storageUpdate = async (key: string, change: Change): Promise<void> =>
		void (await update(key, change));

	return {
		async storageRead(key) {
			watchPage();
			const [text, left] = await use('readonly', (entries) => readBoth(entries, key));
			return left ? update(key, (settledText) => settledText) : text;
		},
		storageWrite: (key, text) => storageUpdate(key, () => text),
		storageRemove: (key) => storageUpdate(key, () => undefined),
		storageUpdate,
		storageSubscribe: tabs.on
	};
}

/** IndexedDB in the given database and object store. The same names give the same storage. */
export function BrowserIndexedDBStorageFactory({
	database = 'svelte-persist-rune',
	store = 'state'
}: { database?: string; store?: string } = {}): PersistentRunesStorage {
	const name = JSON.stringify([database, store]);
	if (!storages.has(name)) storages.set(name, create(database, store, name));
	return storages.get(name)!;
}

/** IndexedDB: asynchronous, roomy, and atomic, so that edits in several tabs never undo each other. */
export const BrowserIndexedDBStorage: PersistentRunesStorage =
	/* @__PURE__ */ BrowserIndexedDBStorageFactory();
