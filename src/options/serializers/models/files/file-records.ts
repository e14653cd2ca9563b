// The records of one entry's files in IndexedDB.
import { resultOf } from '../../../storages/indexed-db/connection.js';
import { fileKey, fileRange } from '../../../storages/indexed-db/records.js';
import { crypt, pack, unpack } from './bytes.js';
import { createId, fileOf, setId } from './references.js';

/**
 * In WebKit, a Blob that was read from a record cannot be read once that record is deleted, and nor can its
 * copy in another record. A private window stores no Blob at all. So there, records hold bytes.
 */
export const storesBytes = (): boolean => /Apple/.test(navigator.vendor);

/** The name of an encrypted record is the file's id, a colon, and a random text. */
const idOfName = (name: string): string => name.slice(0, 24);

interface Stored {
	/** Absent if the record cannot be opened. */
	file?: object;
	/** It is encrypted as an old place of the entry was, or not at all, and has to be written again. */
	isOutdated?: boolean;
}

/** What a write stores for a file. */
type Addition = [name: string, record: unknown];

/**
 * A transaction cannot wait for bytes to be read or encrypted. So that work is only started within one, which
 * then has to end without a change, and be repeated after `settle`.
 */
export class FileRecords {
	readonly #key: string;
	readonly #secret: string | undefined;
	readonly #secrets: Set<string | undefined>;
	/** By name. This holds each stored file, also before a value does. */
	#stored = new Map<string, Stored>();
	/** By id, the records that are ready for the write that is under way. */
	readonly #prepared = new Map<string, Addition>();
	readonly #work: Promise<unknown>[] = [];

	/** @param secrets All with which the entry's files may be encrypted, and `undefined` for none. */
	constructor(key: string, secret: string | undefined, secrets: Set<string | undefined>) {
		this.#key = key;
		this.#secret = secret;
		this.#secrets = secrets.add(secret);
	}

	get ids(): string[] {
		return [...this.#stored.keys()].map(idOfName);
	}

	get isBusy(): boolean {
		return this.#work.length > 0;
	}

	wait(work: Promise<unknown>): void {
		// `settle` reports a failure, but only once the transaction has ended.
		work.catch(() => {});
		this.#work.push(work);
	}

	settle(): Promise<unknown> {
		return Promise.all(this.#work.splice(0));
	}

	/** Lists the records, and fetches those that are new. A Blob brings none of its bytes along. */
	async read(entries: IDBObjectStore): Promise<void> {
		const keys = (await resultOf(entries.getAllKeys(fileRange(this.#key)))) as string[][];
		const fetch = async ([, , name]: string[]): Promise<[string, Stored]> => [
			name,
			this.#stored.get(name) ??
				this.#open(name, await resultOf(entries.get(fileKey(this.#key, name))))
		];
		this.#stored = new Map(await Promise.all(keys.map(fetch)));
	}

	/**
	 * Gets these files ready to be stored, unless they are. Returns the function that stores them, and deletes
	 * the others that are not to be kept.
	 */
	plan(ids: Iterable<string>): (entries: IDBObjectStore, keeps: (id: string) => boolean) => void {
		const due = new Set(ids);
		this.#stored.forEach(({ file, isOutdated }, name) => {
			if (isOutdated && file instanceof Blob) due.add(idOfName(name));
			else if (file) due.delete(idOfName(name));
		});
		for (const id of due) {
			if (fileOf(id)) this.#prepare(id, fileOf(id)!);
			else due.delete(id);
		}

		return (entries, keeps) => {
			for (const name of this.#stored.keys()) {
				if (keeps(idOfName(name)) && !due.has(idOfName(name))) continue;
				entries.delete(fileKey(this.#key, name));
				this.#stored.delete(name);
			}
			for (const id of [...due].filter(keeps)) {
				const [name, record] = this.#prepared.get(id)!;
				entries.put(record, fileKey(this.#key, name));
				this.#stored.set(name, { file: fileOf(id) });
			}
			this.#prepared.clear();
		};
	}

	#prepare(id: string, file: object): void {
		const secret = this.#secret;
		if (this.#prepared.has(id)) return;
		if (!(file instanceof Blob && (secret || storesBytes()))) {
			this.#prepared.set(id, [id, file]);
			return;
		}
		const name = secret ? `${id}:${createId()}` : id;
		this.wait(
			pack(file)
				.then((bytes) => (secret ? crypt('encrypt', secret, name, bytes) : bytes))
				.then((record) => this.#prepared.set(id, [name, record]))
		);
	}

	#open(name: string, record: object): Stored {
		const id = idOfName(name);
		const stored: Stored = {};
		const take = (opened: object, secret?: string): void => {
			// A file that the page has stays the same object.
			stored.file = fileOf(id) ?? (opened instanceof ArrayBuffer ? unpack(opened) : opened);
			stored.isOutdated = secret !== this.#secret;
			setId(stored.file, id);
		};
		for (const secret of this.#secrets) {
			if (!secret && name === id) take(record);
			if (!secret || name === id) continue;
			const decrypted = crypt('decrypt', secret, name, record as ArrayBuffer);
			// What no secret opens makes the value that refers to it unreadable.
			this.wait(decrypted.then((bytes) => take(bytes, secret)).catch(() => {}));
		}
		return stored;
	}
}
