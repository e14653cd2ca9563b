// Which entry of an edited object or list continues which part of the document.
import { pair, type Identify } from '../runtime/value/compare.js';
import { isTuple } from '../runtime/value/merge.js';
import { isObject, own, type Container } from '../runtime/value/shape.js';
import { fieldName } from './names.js';
import type { Part } from './tree.js';

/** One entry of a container after the edit. */
export interface Member {
	value: unknown;
	/** What the variable had there before. */
	before?: unknown;
	/** What the document has there. A schema or `mergeDefaults` can make the two differ. */
	part?: Part;
	/** For a field. */
	name?: string;
	/** For a string that has taken the place of another: that index. */
	replaces?: number;
}

/** The entries of a container, and the parts of the document that the variable had before the edit. */
export type Pairing = [entries: Member[], had: (Part | undefined)[]];

export function pairFields(parts: Part[], from: Container, to: Container): Pairing {
	const byName = new Map(parts.map((part) => [part.name, part]));
	const fields = (record: Container): [string, unknown][] =>
		Object.entries(record).filter(([, value]) => value !== undefined);
	const entries = fields(to).map(([key, value]) => {
		const name = fieldName(key);
		return { value, before: own(from, key), name, part: byName.get(name) };
	});
	return [entries, fields(from).map(([key]) => byName.get(fieldName(key)))];
}

const hasRepeats = (list: unknown[]): boolean => new Set(list).size < list.length;

/** True if the items of a list that keeps its length mean something by their position. */
function goesByIndex(from: unknown[], to: unknown[]): boolean {
	if (from.length !== to.length) return false;
	const areNumbers = isTuple(from) && isTuple(to);
	if (!areNumbers && [from, to].some((list) => list.some(isObject))) return false;
	if (hasRepeats(from) || hasRepeats(to)) return true;
	// Distinct numbers are ids if one of them has moved. A pair is a size or a point.
	const indexes = new Map(from.map((item, at) => [item, at]));
	const hasMoved = to.some((item, at) => (indexes.get(item) ?? at) !== at);
	return areNumbers && (from.length < 3 || !hasMoved);
}

export function pairItems(
	parts: Part[],
	from: unknown[],
	to: unknown[],
	identify: Identify
): Pairing {
	const stored = parts.map(({ value }) => value);
	const had = Array.from(pair(stored, from, identify), (at) => parts[at!]);
	const byIndex = goesByIndex(from, to);
	const sources = byIndex ? undefined : pair(from, to, identify);
	const entries = to.map((value, at): Member => {
		const source = sources ? sources[at] : at;
		if (source === undefined) return { value };
		const [before, part] = [from[source], had[source]];
		// Two devices that each put a tag in the place of another have added two tags.
		if (byIndex || isObject(value) || value === before) return { value, before, part };
		return { value, replaces: from.length === to.length ? at : undefined };
	});
	return [entries, had];
}
