// The document's copy on this device. y-indexeddb opens and loads it. It confirms no write, reports no
// failure, and throws into the document's other listeners once its database is closed. So the writes are ours.
import * as Y from 'yjs';
import { limitWait } from '../runtime/features/timeouts.js';
import { HEARD, joinTabs, type Tabs } from './tabs.js';

/** The part of an `IndexeddbPersistence` that is used. */
export interface Persistence {
	readonly doc: Y.Doc;
	readonly name: string;
	readonly db: IDBDatabase | null;
	readonly synced: boolean;
	readonly whenSynced: Promise<unknown>;
}

/** Without these, a failure shows later, and each update is stored twice. */
interface Extras {
	get?(key: string): Promise<unknown>;
	_storeUpdate?(...given: unknown[]): void;
}

/** After so many milliseconds, the variables go on without the copy. */
const PATIENCE = 5000;
/** So many records are folded into one. */
const MOST_RECORDS = 500;

const areEqual = (a: Uint8Array, b?: Uint8Array): boolean =>
	a.length === b?.length && a.every((byte, at) => byte === b[at]);

export class LocalCopy {
	/** A promise until the document has what the copy holds, or that has failed. */
	loading?: Promise<void>;
	/** Why the copy could not be loaded, or has gone. */
	failure?: unknown;
	/** They hear of a new `failure`. */
	readonly listeners = new Set<() => void>();
	readonly #persistence: Persistence;
	readonly #tabs: Tabs;
	/** Of every origin, since an edit of ours opens only with all the updates that it has known. */
	#unstored: Uint8Array[] = [];
	#untold: Uint8Array[] = [];
	/** The writes that are due or under way. */
	readonly #writes = new Set<Promise<void>>();
	#writeCount = 0;
	#isDue = false;
	#isCatchingUp = false;

	constructor(persistence: Persistence & Extras) {
		this.#persistence = persistence;
		const { doc, name, _storeUpdate } = persistence;
		this.#tabs = joinTabs(doc, name, () => this.#catchUp());
		if (_storeUpdate) doc.off('update', _storeUpdate);
		doc.on('update', (update: Uint8Array, origin: unknown) => {
			if (origin === persistence) return;
			this.#unstored.push(update);
			if (origin !== HEARD) this.#untold.push(update);
			this.#planWrite();
		});

		const onReturn = (): void => this.#catchUp();
		for (const type of RETURNS) globalThis.addEventListener?.(type, onReturn, true);
		doc.on('destroy', () =>
			RETURNS.forEach((type) => globalThis.removeEventListener?.(type, onReturn, true))
		);
		this.#load(persistence);
	}

	/** True if the copy lacks an update, or may. */
	get isBehind(): boolean {
		return this.#unstored.length > 0 || this.#writes.size > 0;
	}

	/** Resolves when the copy has all that the document has now. */
	confirm(): Promise<unknown> | undefined {
		if (this.#unstored.length) this.#planWrite();
		return this.#writes.size ? Promise.all(this.#writes) : undefined;
	}

	#load(persistence: Persistence & Extras): void {
		const wasLoaded = persistence.synced;
		void persistence.whenSynced.then(() => {
			const onGone = (): void =>
				this.#fail(Error("the document's local copy was closed or deleted"));
			for (const type of ['close', 'versionchange']) persistence.db?.addEventListener(type, onGone);
			if (wasLoaded) this.#catchUp();
			else this.#tabs.exchange();
			if (this.#unstored.length) this.#planWrite();
		});
		if (wasLoaded) return;
		// `whenSynced` never rejects, and a read does.
		const opening = Promise.all([persistence.whenSynced, persistence.get?.('')]);
		this.loading = limitWait(Promise.race([persistence.whenSynced, opening]), PATIENCE).then(
			() => void (this.loading = undefined),
			(cause) => {
				this.loading = undefined;
				this.#fail(Error(`the document's local copy does not open: ${cause?.message}`, { cause }));
				this.#tabs.exchange();
			}
		);
	}

	#fail(failure: unknown): void {
		this.failure = failure;
		for (const listener of this.listeners) listener();
	}

	/** The updates of one tick are one record. */
	#planWrite(): void {
		if (this.#isDue) return;
		this.#isDue = true;
		const write = Promise.resolve(this.loading).then(() => this.#write());
		this.#writes.add(write);
		// The updates wait for the next write, and `confirm` tells of the failure.
		void write.catch(() => {}).then(() => this.#writes.delete(write));
	}

	async #write(): Promise<void> {
		this.#isDue = false;
		const updates = this.#unstored.splice(0);
		const untold = this.#untold.splice(0);
		const stored = this.#transact((store) =>
			this.#add(store, Y.mergeUpdates(updates), !untold.length)
		);
		// A tab that reads the copy on hearing this finds the record there.
		if (untold.length) this.#tabs.tell(Y.mergeUpdates(untold));
		try {
			await stored;
		} catch (error) {
			this.#unstored = [...updates, ...this.#unstored];
			throw error;
		}
		void this.#foldIfDue().catch(() => {});
	}

	/** @param isHeard The tab that has told of it has probably stored it, unless that was closing. */
	#add(store: IDBObjectStore, record: Uint8Array, isHeard: boolean): void {
		if (isHeard) {
			const last = store.openCursor(null, 'prev');
			last.onsuccess = () => areEqual(record, last.result?.value) || store.add(record);
		} else {
			store.add(record);
			// A closing page gets no further event.
			store.transaction.commit?.();
		}
	}

	/** What this tab has missed is in the copy, or in an open tab. */
	#catchUp(): void {
		if (this.#isCatchingUp) return;
		this.#isCatchingUp = true;
		void this.#transact((store) => this.#read(store))
			.catch(() => {})
			.then(() => {
				this.#isCatchingUp = false;
				this.#tabs.exchange();
			});
	}

	#read(store: IDBObjectStore, then?: () => void): void {
		const { doc } = this.#persistence;
		const all = store.getAll();
		all.onsuccess = () => {
			const applyAll = (): void => all.result.forEach((record) => Y.applyUpdate(doc, record));
			Y.transact(doc, applyAll, this.#persistence, false);
			then?.();
		};
	}

	async #foldIfDue(): Promise<void> {
		if (this.#writeCount++ % 100) return;
		await this.#transact((store) => {
			const count = store.count();
			count.onsuccess = () => {
				if (count.result < MOST_RECORDS) return;
				this.#read(store, () => {
					store.clear();
					store.add(Y.encodeStateAsUpdate(this.#persistence.doc));
				});
			};
		});
	}

	#transact(task: (store: IDBObjectStore) => void): Promise<void> {
		return new Promise((resolve, reject) => {
			const { db } = this.#persistence;
			if (!db) throw this.failure ?? Error("the document's local copy is not open");
			const transaction = db.transaction('updates', 'readwrite');
			transaction.onabort = () => reject(transaction.error ?? Error('the write was aborted'));
			transaction.oncomplete = () => resolve();
			task(transaction.objectStore('updates'));
		});
	}
}

/** A page may have missed messages before these events. */
const RETURNS = ['pageshow', 'resume'];
