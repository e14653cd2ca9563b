// The query of an address, as text. Parameters that are not a variable's own keep their exact spelling.
import { PersistError } from '../runtime/base/errors.js';
import type { Text } from '../runtime/base/options.js';

export type Pair = [name: string, text: string];

/** Says whether a parameter belongs to a variable. */
export type Owns = (name: string) => boolean;

/** An address is sent twice, the second time as `Referer`, and servers allow about 8 KB for each line. */
export const LONGEST_ADDRESS = 4000;

const encode = (text: string): string =>
	encodeURIComponent(text)
		.replace(/%20/g, '+')
		.replace(/%3A|%2C/g, decodeURIComponent);

/** A query without its `?`, or `undefined` for none. */
export const printQuery = (pairs: Pair[]): Text =>
	pairs.map((pair) => pair.map(encode).join('=')).join('&') || undefined;

export const parseQuery = (query: string): Pair[] => [...new URLSearchParams(`?${query}`)];

/** A variable's parameters, in our spelling. */
export const readQuery = ({ searchParams }: URL, owns: Owns): Text =>
	printQuery([...searchParams].filter(([name]) => owns(name)));

/** Puts `query` in the place of a variable's parameters, or else at the end. */
export function writeQuery(url: URL, owns: Owns, query: Text, longest = LONGEST_ADDRESS): void {
	const parts = url.search.slice(1).split('&');
	const isOwn = (part: string): boolean => parseQuery(part).some(([name]) => owns(name));
	const others = parts.filter((part) => part && !isOwn(part));
	const at = parts.findIndex(isOwn);
	if (query) others.splice(at < 0 ? parts.length : at, 0, query);

	const next = new URL(url);
	next.search = others.length ? `?${others.join('&')}` : '';
	const { length } = next.href;
	if (length > longest && length > url.href.length) {
		const reason = `the address would have ${length} characters, and may have ${longest}`;
		throw new PersistError('quota_exceeded', '', reason);
	}
	url.href = next.href;
}
