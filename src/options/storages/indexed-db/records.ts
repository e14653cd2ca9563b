// The records of one entry in an object store, within a transaction.
import type { Text } from '../../../runtime/base/options.js';
import { PATIENCE, resultOf } from './connection.js';

/**
 * A closing page gets no answer to a read, so it cannot update an entry. If it can leave no note either,
 * it commits this beside the entry. The next to come applies it, if the entry is as expected.
 */
export type Fallback = [expected: Text, next: Text];

/** What to read besides the entry's own text. */
export interface Wants {
	/** The first record of the journal that is needed, given that text, if any is. */
	recordsFrom(text: string): number | undefined;
	receipts?(): boolean;
}

export interface Held {
	text: Text;
	/** The records of the journal from the position `from` on. */
	records: string[];
	from: number;
	/** The ids of the closing notes that were applied last. */
	receipts: string[];
	/** A fallback is there. If it has applied, `text` is its text, and this the one that is stored. */
	fallback?: { stored: Text };
}

export interface Update {
	text: Text;
	/** The journal's next record. One at position 0 starts it anew. */
	record?: { at: number; text: string };
	receipts?: string[];
}

export const fallbackKey = (key: string): IDBValidKey => [key, 'farewell'];
const receiptsKey = (key: string): IDBValidKey => [key, 'receipts'];
const journalFrom = (key: string, from: number): IDBKeyRange =>
	IDBKeyRange.bound([key, 'journal', from], [key, 'journal', Infinity]);

/** A transaction waits for those before it, which another page can keep open for good. */
function inTime<T>(answer: Promise<T>, transaction: IDBTransaction): Promise<T> {
	return new Promise((resolve, reject) => {
		const timer = setTimeout(() => {
			reject(Error('IndexedDB does not answer: another transaction may be holding the store'));
			abort(transaction);
		}, 2 * PATIENCE);
		void answer.then(resolve, reject).then(() => clearTimeout(timer));
	});
}

export function abort(transaction: IDBTransaction | undefined): void {
	try {
		transaction?.abort();
	} catch {
		// It has ended already.
	}
}

export async function readRecords(
	entries: IDBObjectStore,
	key: string,
	wants: Wants
): Promise<Held> {
	const get = <T>(name: IDBValidKey): Promise<T | undefined> => resultOf(entries.get(name));
	const [stored, left, receipts] = await inTime(
		Promise.all([
			get<string>(key),
			get<Fallback>(fallbackKey(key)),
			wants.receipts?.() ? get<string[]>(receiptsKey(key)) : undefined
		]),
		entries.transaction
	);
	const text = left && left[0] === stored ? left[1] : stored;
	const from = typeof text === 'string' && text === stored ? wants.recordsFrom(text) : undefined;
	const records = from === undefined ? [] : await resultOf(entries.getAll(journalFrom(key, from)));
	return {
		text,
		records: records.map(String),
		from: from ?? 0,
		receipts: Array.isArray(receipts) ? receipts : [],
		fallback: left && { stored }
	};
}

/** Says whether the entry has changed. */
export function writeRecords(
	entries: IDBObjectStore,
	key: string,
	held: Held,
	update: Update
): boolean {
	const { text, record, receipts } = update;
	if (held.fallback) entries.delete(fallbackKey(key));
	if (receipts?.length) entries.put(receipts, receiptsKey(key));
	else if (receipts) entries.delete(receiptsKey(key));

	const changes = text !== (held.fallback ? held.fallback.stored : held.text);
	if (text === undefined || (changes && !record?.at)) entries.delete(journalFrom(key, 0));
	if (!changes) return false;
	if (record) entries.put(record.text, [key, 'journal', record.at]);
	if (text === undefined) entries.delete(key);
	else entries.put(text, key);
	return true;
}

/** Ends the transaction, and resolves when it is stored. */
export const commit = ({ transaction }: IDBObjectStore): Promise<void> =>
	new Promise((resolve, reject) => {
		transaction.oncomplete = () => resolve();
		transaction.onabort = () => reject(transaction.error);
		transaction.commit?.();
	});

/** The keys of all entries that have any record. */
export async function listKeys(entries: IDBObjectStore): Promise<string[]> {
	const keys = await inTime(resultOf(entries.getAllKeys()), entries.transaction);
	return keys
		.map((key) => (Array.isArray(key) ? key[0] : key))
		.filter((key) => typeof key === 'string');
}
