import { createEmitter } from '../../../runtime/platform/emitter.js';
import { isPageClosing } from '../../../runtime/platform/page.js';
import { broadcast } from '../broadcast.js';
import { Connection } from './connection.js';
import { Noticeboard } from './noticeboard.js';
import { abort, commit, farewellKey, listKeys, readRecords, writeRecords } from './records.js';
import type { Edit, Farewell, Held, Wants } from './records.js';

/** Gives the farewell that takes the place of an update in a closing page, if one is needed. */
export type LastWords = () => Farewell | undefined;

/** An update that has not got its read yet. */
interface Waiting {
	key: string;
	lastWords: LastWords;
	transaction?: IDBTransaction;
	isCalledOff?: boolean;
}

/** One object store, with atomic updates of an entry's records. */
export class Database {
	readonly notes: Noticeboard;
	readonly #connection: Connection;
	readonly #tabs: ReturnType<typeof broadcast>;
	/** Changes that this page finds out by itself. */
	readonly #changes = createEmitter();
	readonly #waiting = new Set<Waiting>();
	#isWatchingPage = false;
	/** Whether its own listener has run, which gathers the farewells of all keys. */
	#hasHeardPagehide = false;

	constructor(database: string, store: string, name: string) {
		this.notes = new Noticeboard(name, (key) => this.#changes.emit(key));
		this.#connection = new Connection(database, store, () => this.#changes.emit(null));
		this.#tabs = broadcast(name);
	}

	subscribe(key: string, notify: () => void): () => void {
		const stops = [this.#tabs.on(key, notify), this.#changes.on(key, notify)];
		return () => stops.forEach((stop) => stop());
	}

	async keys(): Promise<string[]> {
		const stored = await this.#connection.use('readonly', listKeys);
		return [...new Set([...stored, ...this.notes.keys()])];
	}

	async read(key: string, wants: Wants): Promise<Held> {
		this.#watchPage();
		let held = await this.#connection.use('readonly', (entries) =>
			readRecords(entries, key, wants)
		);
		if (held.farewell) await this.update(key, wants, (now) => ({ text: (held = now).text }));
		return held;
	}

	async update(
		key: string,
		wants: Wants,
		change: (held: Held) => Edit,
		lastWords?: LastWords
	): Promise<void> {
		this.#watchPage();
		const own: Waiting | undefined = lastWords && { key, lastWords };
		if (own && isPageClosing()) {
			// Even an aborted transaction can make the farewell wait, so none is opened.
			this.#waiting.add(own);
			if (this.#hasHeardPagehide) this.#bidFarewell();
		} else {
			try {
				return await this.#transact(key, wants, change, own);
			} catch (error) {
				if (!own?.isCalledOff) throw error;
			}
		}
		// The page may live on, in the back/forward cache.
		await new Promise((resolve) => setTimeout(resolve));
		if (own) this.#waiting.delete(own);
		return this.update(key, wants, change);
	}

	#transact(key: string, wants: Wants, change: (held: Held) => Edit, own?: Waiting): Promise<void> {
		return this.#connection.use('readwrite', async (entries) => {
			if (own) this.#waiting.add(Object.assign(own, { transaction: entries.transaction }));
			const held = await readRecords(entries, key, wants).finally(
				() => own && this.#waiting.delete(own)
			);
			let hasChanged: boolean;
			try {
				hasChanged = writeRecords(entries, key, held, change(held));
			} catch (error) {
				abort(entries.transaction);
				throw error;
			}
			await commit(entries);
			if (hasChanged) this.#tabs.tell(key);
		});
	}

	#watchPage(): void {
		if (this.#isWatchingPage) return;
		this.#isWatchingPage = true;
		// Variables listen in the capture phase, so by then all have asked for their writes.
		addEventListener('pagehide', () => {
			this.#hasHeardPagehide = true;
			setTimeout(() => (this.#hasHeardPagehide = false));
			this.#bidFarewell();
		});
	}

	/**
	 * One transaction for all keys: the browser drops those of a closed page that wait their turn.
	 * Failures are not reported here. If the page lives on, each update follows and meets them again.
	 */
	#bidFarewell(): void {
		// Last first, so that no abort hands the store to the next in line.
		const updates = [...this.#waiting].reverse();
		this.#waiting.clear();
		const farewells = updates.flatMap((update): [string, Farewell][] => {
			update.isCalledOff = true;
			abort(update.transaction);
			try {
				const farewell = update.lastWords();
				return farewell ? [[update.key, farewell]] : [];
			} catch {
				return [];
			}
		});
		if (!farewells.length) return;
		const sent = this.#connection.use('readwrite', (entries) => {
			for (const [key, farewell] of farewells) {
				entries.put(farewell, farewellKey(key));
				// Other tabs must not take the store with a read just now.
				this.#tabs.tell(key, [250, 1500]);
			}
			return commit(entries);
		});
		sent.catch(() => {});
	}
}
