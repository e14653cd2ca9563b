// A large JSON value as a head and records: the first is the base, and each further one a change.
import { checksum } from '../../../runtime/base/checksum.js';
import { seal, type Envelope } from '../../../runtime/core/codec.js';
import { diff, type Change } from '../../../runtime/value/change.js';
import { check } from '../../../runtime/value/check.js';
import { own } from '../../../runtime/value/shape.js';
import { replay } from './replay.js';

/** What stands under the entry's own key. */
export interface Head {
	version: number;
	changedAt: number;
	/** New for each base. */
	generation: number;
	/** How many records there are. */
	count: number;
	/** How many characters may still be added or removed before the journal is folded. */
	room: number;
	/** Over all records, in their order. */
	checksum: number;
}

export interface Journal {
	head: Head;
	value: unknown;
}

/** A journal, and the record that has made it so. */
export interface Extended extends Journal {
	record: string;
}

/** A shorter text is quick enough to write whole. */
export const SMALLEST_BASE = 65_536;
/** Each record costs time when the value is loaded. */
const MOST_RECORDS = 1000;

/** To code that knows no journal, this is a later format. */
export const HEAD = '~p2:';
const FIELDS = ['version', 'changedAt', 'generation', 'count', 'room', 'checksum'] as const;

export const printHead = (head: Head): string => HEAD + FIELDS.map((name) => head[name]).join(':');

export function parseHead(text: string): Head | undefined {
	const numbers = /^~p2:(\d{1,16}(?::\d{1,16}){5})$/.exec(text)?.[1].split(':');
	if (!numbers) return;
	return Object.fromEntries(FIELDS.map((name, at) => [name, +numbers[at]])) as unknown as Head;
}

/** The name to which encryption binds a record. */
export const partName = (position: number): string => `journal-${position}`;

/** Folds a value, whose text is the payload, into a new base. */
export function begin(value: unknown, { payload, version, changedAt }: Envelope): Extended {
	const generation = Math.floor(Math.random() * 2 ** 32);
	const room = payload.length >> 1;
	const head = { version, changedAt, generation, count: 1, room, checksum: checksum(payload) };
	return { head, value, record: payload };
}

export const printChange = (from: unknown, to: unknown): string =>
	JSON.stringify(diff(from, to) ?? null);

export function applyRecord(value: unknown, record: string, isShared: boolean): unknown {
	const change = JSON.parse(record) as Change | null;
	return change === null ? value : replay(value, change, isShared);
}

/** Gives `undefined` if it is time to fold. */
export function append(journal: Journal, value: unknown, changedAt: number): Extended | undefined {
	const { head } = journal;
	if (head.count >= MOST_RECORDS) return;
	const change = diff(journal.value, value);
	const record = JSON.stringify(change ?? null);
	const room = head.room - record.length - (change ? removedBy(change, journal.value) : 0);
	if (room < 0) return;
	const next = { count: head.count + 1, checksum: checksum(record, head.checksum) };
	return { head: { ...head, ...next, changedAt, room }, value, record };
}

const lengthOf = (value: unknown): number => JSON.stringify(value)?.length ?? 0;

/** About how many characters of a value a change takes away. They stay in the records until a fold. */
function removedBy(change: Change, value: unknown): number {
	if (change.op === 'set') return lengthOf(value);
	let length = 0;
	for (const [key, part] of change.changed) length += removedBy(part, own(value, key));
	if (change.op === 'fields') {
		for (const key of change.removed) length += lengthOf(own(value, key));
	} else if (change.runs) {
		const list = value as unknown[];
		const kept = change.runs.filter((run) => 'from' in run).sort((a, b) => a.from - b.from);
		let end = 0;
		for (const { from, count } of [...kept, { from: list.length, count: 0 }]) {
			if (from > end) length += lengthOf(list.slice(end, from));
			end = from + count;
		}
	}
	return length;
}

/** The journal that records lead to: all of them, or those that follow `known`. */
export function open(head: Head, records: string[], known?: Journal): Journal {
	const sum = records.reduce(
		(previous: number | undefined, record) => checksum(record, previous),
		known?.head.checksum
	);
	if (records.length + (known?.head.count ?? 0) !== head.count || sum !== head.checksum) {
		throw Error('a record of the journal is missing or damaged');
	}
	let value = known ? known.value : check(JSON.parse(records[0]), true);
	for (const record of records.slice(known ? 0 : 1)) value = applyRecord(value, record, !!known);
	return { head, value };
}

/** The text that the entry would hold without a journal. */
export const wholeText = ({ head, value }: Journal): string =>
	seal({ ...head, payload: JSON.stringify(value) });
