// The document's copy on this device, which y-indexeddb keeps.
import * as Y from 'yjs';
import { openChannel, type Channel } from '../runtime/features/channel.js';
import { ORIGIN } from './replica.js';

/** The part of an `IndexeddbPersistence` that is used. */
export interface Persistence {
	readonly doc: Y.Doc;
	readonly name: string;
	readonly db: IDBDatabase | null;
	readonly synced: boolean;
	readonly whenSynced: Promise<unknown>;
}

const channels = new Map<string, Channel<Uint8Array>>();

const areEqual = (a: Uint8Array, b?: Uint8Array): boolean =>
	a.length === b?.length && a.every((byte, at) => byte === b[at]);

export class LocalCopy {
	readonly #persistence: Persistence;
	/** Our updates that are not known to be in the database. */
	readonly #unconfirmed = new Set<Uint8Array>();

	constructor(persistence: Persistence) {
		this.#persistence = persistence;
		const { doc, name } = persistence;
		// Tabs that are offline share the copy, and y-indexeddb reads it only once.
		if (!channels.has(name)) channels.set(name, openChannel(`${ORIGIN}:yjs:${name}`));
		const tabs = channels.get(name)!;
		const apply = (update: Uint8Array): void => Y.applyUpdate(doc, update, persistence);
		tabs.listeners.add(apply);
		doc.on('destroy', () => tabs.listeners.delete(apply));
		doc.on('update', (update: Uint8Array, origin: unknown) => {
			if (origin !== ORIGIN) return;
			this.#unconfirmed.add(update);
			tabs.tell(update);
		});
	}

	/** A promise until the document has what the copy holds. */
	get loading(): Promise<unknown> | undefined {
		return this.#persistence.synced ? undefined : this.#persistence.whenSynced;
	}

	/**
	 * y-indexeddb confirms no write, and reports no failure. This transaction comes after its own, and
	 * adds our updates unless it finds them there. An update that is stored twice does no harm.
	 */
	confirm(): Promise<void> | undefined {
		const updates = [...this.#unconfirmed];
		if (!updates.length) return;
		return new Promise((resolve, reject) => {
			const transaction = this.#persistence.db!.transaction('updates', 'readwrite');
			const store = transaction.objectStore('updates');
			const last = store.openCursor(null, 'prev');
			last.onsuccess = () => {
				try {
					for (const update of updates)
						if (!areEqual(update, last.result?.value)) store.add(update);
				} catch (error) {
					reject(error);
					transaction.abort();
				}
			};
			transaction.onabort = () => reject(transaction.error ?? Error('the write was aborted'));
			transaction.oncomplete = () => {
				for (const update of updates) this.#unconfirmed.delete(update);
				resolve();
			};
		});
	}
}
