import { createEmitter } from '../emitter.js';
import { broadcast } from '../broadcast.js';
import { ClosingNotes } from './closing-notes.js';
import { Connection } from './connection.js';
import { abort, commit, fallbackKey, listKeys, readRecords, writeRecords } from './records.js';
import type { Update, Fallback, Held, Wants } from './records.js';

/** One object store, with atomic updates of an entry's records. */
export class Database {
	readonly notes: ClosingNotes;
	readonly #connection: Connection;
	readonly #tabs: ReturnType<typeof broadcast>;
	readonly #changes = createEmitter();
	/** The updates that have not got their read yet. */
	readonly #reading = new Set<IDBTransaction>();
	readonly #fallbacks = new Map<string, Fallback>();

	constructor(database: string, store: string, name: string) {
		this.notes = new ClosingNotes(name, (key) => this.#changes.emit(key));
		this.#connection = new Connection(database, store, () => this.#changes.emit(null));
		this.#tabs = broadcast(name, this.#changes);
	}

	subscribe(key: string, notify: () => void): () => void {
		this.#tabs();
		return this.#changes.on(key, notify);
	}

	async keys(): Promise<string[]> {
		const stored = await this.#connection.use('readonly', listKeys);
		return [...new Set([...stored, ...this.notes.keys()])];
	}

	async read(key: string, wants: Wants): Promise<Held> {
		let held = await this.#connection.use('readonly', (entries) =>
			readRecords(entries, key, wants)
		);
		if (held.fallback) await this.update(key, wants, (now) => ({ text: (held = now).text }));
		return held;
	}

	update(key: string, wants: Wants, change: (held: Held) => Update): Promise<void> {
		return this.#connection.use('readwrite', async (entries) => {
			const { transaction } = entries;
			this.#reading.add(transaction);
			const held = await readRecords(entries, key, wants).finally(() =>
				this.#reading.delete(transaction)
			);
			let hasChanged: boolean;
			try {
				const update = change(held);
				if (update.writeFiles) await update.writeFiles(entries, update.isReset);
				hasChanged = writeRecords(entries, key, held, update);
			} catch (error) {
				abort(transaction);
				throw error;
			}
			await commit(entries);
			if (hasChanged) this.#tabs().tell([key]);
		});
	}

	/** For a closing page that can leave no note. */
	putFallback(key: string, fallback: Fallback): void {
		if (!this.#fallbacks.size) queueMicrotask(() => this.#commitFallbacks());
		this.#fallbacks.set(key, fallback);
	}

	/**
	 * One transaction for all keys: the browser drops those of a closed page that wait their turn.
	 * Failures are not reported here. If the page lives on, each update follows and meets them again.
	 */
	#commitFallbacks(): void {
		const fallbacks = [...this.#fallbacks];
		this.#fallbacks.clear();
		// Last first, so that no abort hands the store to the next in line.
		[...this.#reading].reverse().forEach(abort);
		const sent = this.#connection.use('readwrite', (entries) => {
			for (const [key, fallback] of fallbacks) {
				entries.put(fallback, fallbackKey(key));
				// Other tabs must not take the store with a read just now.
				this.#tabs().tell([key, [250, 1500]]);
			}
			return commit(entries);
		});
		sent.catch(() => {});
	}
}
