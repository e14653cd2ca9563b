// The records of one entry in an object store, within a transaction.
import type { Text } from '../../../runtime/base/options.js';
import { isContainer, isObject } from '../../../runtime/value/shape.js';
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
	/** @param stored What the entry holds. */
	readFiles?(entries: IDBObjectStore, stored: unknown): Promise<void>;
	/** The text of a value that other code has stored as it is. Default: `printPlain`. */
	print?(value: unknown): string;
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
	/** Whatever else belongs to the entry goes too. */
	isReset?: boolean;
	writeFiles?(entries: IDBObjectStore, isReset?: boolean): unknown;
}

export const fallbackKey = (key: string): IDBValidKey => [key, 'farewell'];
const receiptsKey = (key: string): IDBValidKey => [key, 'receipts'];
const journalFrom = (key: string, from: number): IDBKeyRange =>
	IDBKeyRange.bound([key, 'journal', from], [key, 'journal', Infinity]);

export const fileKey = (key: string, name: IDBValidKey): IDBValidKey => [key, 'file', name];
/** A list sorts after every text. */
export const fileRange = (key: string): IDBKeyRange =>
	IDBKeyRange.bound(fileKey(key, ''), fileKey(key, []));

/** It throws for a part that JSON would lose. */
export const printPlain = (value: unknown): string =>
	JSON.stringify(value, (_, part: unknown) => {
		if (!isObject(part) || isContainer(part)) return part;
		throw Error(`JSON cannot hold the stored ${part.constructor.name}`);
	});

/** What has no text stays as it is. That is unreadable, and is never overwritten. */
function textFor(stored: unknown, { print = printPlain }: Wants): Text {
	try {
		return typeof stored === 'string' || stored == null ? (stored as Text) : print(stored);
	} catch {
		return stored as Text;
	}
}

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
	const [entry, left, receipts] = await inTime(
		Promise.all([
			get(key),
			get<Fallback>(fallbackKey(key)),
			wants.receipts?.() ? get<string[]>(receiptsKey(key)) : undefined
		]),
		entries.transaction
	);
	await wants.readFiles?.(entries, entry);
	const stored = textFor(entry, wants);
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
	const { text, record, receipts, isReset } = update;
	if (held.fallback) entries.delete(fallbackKey(key));
	if (receipts) entries.put(receipts, receiptsKey(key));
	if (isReset) entries.delete(receiptsKey(key));
	if (isReset && text === undefined) entries.delete(fileRange(key));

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
