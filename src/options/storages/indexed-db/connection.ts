export const resultOf = <T>(request: IDBRequest<T>): Promise<T> =>
	new Promise((resolve, reject) => {
		request.onsuccess = () => resolve(request.result);
		request.onerror = () => reject(request.error);
	});

/** After this many milliseconds without an answer, waiting becomes an error. */
export const PATIENCE = 5000;
/** Other pages get this long to close their connections. */
const BLOCKED_PATIENCE = 1000;

/** Whether an error says that the connection is gone, as opposed to one request. */
const isLost = (error: unknown): boolean =>
	/^(InvalidState|Unknown)Error$/.test((error as Error | null)?.name ?? '');

/** The connection to one object store. It is made when it is needed, and again when it is lost. */
export class Connection {
	readonly #database: string;
	readonly #store: string;
	readonly #onDeleted: () => void;
	#db: IDBDatabase | undefined;
	/** A request to open cannot be taken back, and a second one would only wait behind it. */
	#opening: Promise<void> | undefined;
	#isBlocked = false;
	#frame: HTMLIFrameElement | undefined;

	constructor(database: string, store: string, onDeleted: () => void) {
		this.#database = database;
		this.#store = store;
		this.#onDeleted = onDeleted;
	}

	/** Runs a task in a transaction. With a connection at hand it starts at once, as a closing page needs. */
	async use<T>(
		mode: IDBTransactionMode,
		task: (entries: IDBObjectStore) => Promise<T>
	): Promise<T> {
		for (let tries = 1; ; tries++) {
			while (!this.#db) await this.#connect();
			const db = this.#db;
			let entries: IDBObjectStore | undefined;
			try {
				entries = db.transaction(this.#store, mode).objectStore(this.#store);
				return await task(entries);
			} catch (error) {
				if (!isLost(error)) throw error;
				this.#drop(db);
				// A task that has begun may have had its effect, and only the caller can tell.
				if (entries || tries > 1) throw error;
			}
		}
	}

	#drop(db: IDBDatabase): void {
		db.close();
		if (this.#db === db) this.#db = undefined;
	}

	#connect(): Promise<void> {
		const opening = (this.#opening ??= this.#reconnect().finally(
			() => (this.#opening = undefined)
		));
		const name = `the database "${this.#database}"`;
		return new Promise((resolve, reject) => {
			const fail = (reason: string): void => reject(Error(reason));
			const blocked = `${name} needs the store "${this.#store}", and an open connection to it blocks the upgrade`;
			const timers = [
				setTimeout(() => this.#isBlocked && fail(blocked), BLOCKED_PATIENCE),
				setTimeout(
					fail,
					PATIENCE,
					`${name} does not open: a blocked upgrade or deletion may be ahead`
				)
			];
			void opening.then(resolve, reject).then(() => timers.forEach(clearTimeout));
		});
	}

	async #reconnect(): Promise<void> {
		let db: IDBDatabase;
		try {
			db = await this.#open(indexedDB);
		} catch (error) {
			if (!isLost(error)) throw error;
			db = await this.#openThroughFrame().catch((cause) => {
				throw Error(`IndexedDB is out of reach (${cause?.message}): reload the page`, { cause });
			});
		}
		db.onclose = () => this.#drop(db);
		// An open connection would block an upgrade or a deletion elsewhere.
		db.onversionchange = ({ newVersion }) => {
			this.#drop(db);
			if (newVersion === null) this.#onDeleted();
		};
		this.#db = db;
	}

	/** Once WebKit has lost its storage process, only a new document can reach the next one. */
	async #openThroughFrame(): Promise<IDBDatabase> {
		this.#frame?.remove();
		this.#frame = Object.assign(document.createElement('iframe'), { hidden: true });
		document.documentElement.append(this.#frame);
		return this.#open(this.#frame.contentWindow!.indexedDB);
	}

	async #open(factory: IDBFactory, version?: number): Promise<IDBDatabase> {
		const request = factory.open(this.#database, version);
		const hasStore = (): boolean => request.result.objectStoreNames.contains(this.#store);
		request.onupgradeneeded = () => hasStore() || request.result.createObjectStore(this.#store);
		request.onblocked = () => (this.#isBlocked = true);
		try {
			await resultOf(request);
		} catch (error) {
			// Another tab has raised the version past the one asked for.
			if (version && (error as Error).name === 'VersionError') return this.#open(factory);
			throw error;
		} finally {
			this.#isBlocked = false;
		}
		if (hasStore()) return request.result;
		// A store can be added only by a new version of the database.
		request.result.close();
		return this.#open(factory, request.result.version + 1);
	}
}
