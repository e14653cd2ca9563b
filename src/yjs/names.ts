// Each field of an object and each item of a list has a name, which stays the same on every device.
import { checksum } from '../runtime/base/checksum.js';
import type { Identify } from '../runtime/value/compare.js';
import { isTuple } from '../runtime/value/merge.js';
import { isArray, isObject, type Container } from '../runtime/value/shape.js';

const LONGEST_CONTENT = 40;

export const fieldName = (key: string): string => `.${key}`;

/** True for the name of a field, and false for that of an item. */
export const isFieldName = (name: string): boolean => name[0] === '.';

export const hasIdInName = (name: string): boolean => name[0] === '#';

/** A point, a size or a colour. */
export const isShortTuple = (list: unknown[]): boolean =>
	list.length > 1 && list.length < 5 && isTuple(list);

/** By its id, or else by its content. */
export function itemName(item: unknown, identify: Identify): string {
	const id = identify(item);
	if (id !== undefined) return `#${typeof id === 'bigint' ? id : JSON.stringify(id)}`;
	const text = JSON.stringify(item);
	return isObject(item) || text.length > LONGEST_CONTENT
		? `~${checksum(text).toString(36)}`
		: `=${text}`;
}

/** Gives the function that tells equal names apart by their order. */
export function numbering(taken: { has(name: string): boolean }): (name: string) => string {
	const counts = new Map<string, number>();
	return (stem) => {
		let name = stem;
		while (taken.has(name)) {
			counts.set(stem, (counts.get(stem) ?? 0) + 1);
			name = `${stem}*${counts.get(stem)}`;
		}
		return name;
	};
}

/** The entries of an object or a list that was stored as a whole, by name and in order. */
export function nameEntries(
	container: Container,
	identify: Identify,
	byIndex = isArray(container) && isShortTuple(container)
): Map<string, unknown> {
	if (!isArray(container)) {
		return new Map(Object.entries(container).map(([key, value]) => [fieldName(key), value]));
	}
	const entries = new Map<string, unknown>();
	const unique = numbering(entries);
	container.forEach((item, at) =>
		entries.set(byIndex ? `@${at}` : unique(itemName(item, identify)), item)
	);
	return entries;
}

/** A container of the same kind as `like`, from named entries. */
export function fromEntries(like: unknown, entries: Iterable<[string, unknown]>): unknown {
	if (isArray(like)) return Array.from(entries, ([, value]) => value);
	return Object.fromEntries(Array.from(entries, ([name, value]) => [name.slice(1), value]));
}
