// A journal as one text, for a backup, and for a reader who cannot undo the wrappers of its records.
import { HEAD, open, parseHead, partName, wholeText } from './journal.js';

const BUNDLE = '~p0:';

export const isBundle = (text: string): boolean => text.startsWith(BUNDLE);

export const bundle = (head: string, records: string[]): string =>
	BUNDLE + JSON.stringify([head, ...records]);

const textsOf = (text: string): string[] => JSON.parse(text.slice(BUNDLE.length));

/** The whole text of a bundle whose records have no wrappers left. It throws if it is damaged. */
export function assemble(text: string): string {
	const [first, ...records] = textsOf(text);
	const head = parseHead(first);
	if (!head) throw Error('the head of the journal is damaged');
	return wholeText(open(head, records));
}

/** The whole text if the records allow it, and otherwise their bundle. */
export function joinRecords(first: string, records: string[]): string {
	// Code that knows no journal has written over the head, and left the records behind.
	const isWrapped = /^~[ez]\d+:/.test(first);
	if (!records.length || (!first.startsWith(HEAD) && !isWrapped)) return first;
	const text = bundle(first, records);
	try {
		return assemble(text);
	} catch {
		return text;
	}
}

/** Takes one wrapper off a text, or off each record of a bundle. */
export function decodeRecords(
	text: string,
	decode: (text: string, part?: string) => string
): string {
	if (!isBundle(text)) return decode(text);
	const [head, ...records] = textsOf(text);
	const first = decode(head);
	if (!/^~(p2|[ez]\d+):/.test(first)) return first;
	return joinRecords(
		first,
		records.map((record, at) => decode(record, partName(at)))
	);
}
