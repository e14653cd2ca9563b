// Turns an edit of a variable into operations.
import { pair, same, type Identify } from '../runtime/value/compare.js';
import { isTuple } from '../runtime/value/merge.js';
import { areAlike, isArray, isObject, own, type Container } from '../runtime/value/shape.js';
import { fieldName, itemName, numbering } from './names.js';
import type { Instruction, Operation } from './operation.js';
import { reposition } from './positions.js';
import { continues, partsOf, plainPart, type Node, type Part } from './tree.js';

/** One entry of a container after the edit. */
interface Member {
	value: unknown;
	/** What the variable had there before. */
	before?: unknown;
	/** What the document has there. A schema or `mergeDefaults` can make the two differ. */
	part?: Part;
	/** For a field. */
	name?: string;
}

/** The entries of a container, and the parts of the document that the variable had before the edit. */
type Pairing = [entries: Member[], had: (Part | undefined)[]];

function pairFields(parts: Part[], from: Container, to: Container): Pairing {
	const byName = new Map(parts.map((part) => [part.name, part]));
	const fields = (record: Container): [string, unknown][] =>
		Object.entries(record).filter(([, value]) => value !== undefined);
	const entries = fields(to).map(([key, value]) => {
		const before = own(from, key);
		const name = fieldName(key);
		return { value, before, name, part: byName.get(name) };
	});
	return [entries, fields(from).map(([key]) => byName.get(fieldName(key)))];
}

/** Numbers that keep their count mean something by their position, unless they are ids in a new order. */
function goesByIndex(from: unknown[], to: unknown[]): boolean {
	if (from.length !== to.length || !isTuple(from) || !isTuple(to)) return false;
	const distinct = new Set(from);
	return from.length < 3 || distinct.size < from.length || !to.every((item) => distinct.has(item));
}

function pairItems(parts: Part[], from: unknown[], to: unknown[], identify: Identify): Pairing {
	const stored = parts.map(({ value }) => value);
	const had = Array.from(pair(stored, from, identify), (at) => parts[at!]);
	const byIndex = goesByIndex(from, to);
	const sources = byIndex ? undefined : pair(from, to, identify);
	const entries = to.map((value, at): Member => {
		const source = sources ? sources[at] : at;
		if (source === undefined) return { value };
		const [before, part] = [from[source], had[source]];
		// Two devices that each put a tag in the place of one that was added have added two tags.
		const isOther = !byIndex && !isObject(value) && value !== before;
		const keepsPlace = from.length === to.length && !!part?.inherited;
		return isOther && !keepsPlace ? { value } : { value, before, part };
	});
	return [entries, had];
}

/** The operations for one write, and those that it makes obsolete. */
export class Plan {
	readonly edits: Instruction[] = [];
	readonly obsolete = new Set<Operation>();
	readonly stamp: string;
	readonly #identify: Identify;

	constructor(stamp: string, identify: Identify) {
		this.stamp = stamp;
		this.#identify = identify;
	}

	/** Makes the change from `from` to `to` to a part of the document. Nothing else there is touched. */
	write(node: Node | undefined, part: Part, path: string[], from: unknown, to: unknown): void {
		if (same(from, to)) return;
		if (!continues(from, to)) return this.#set(node, path, part.position, to);
		if (areAlike(part.value, to)) return this.#writeParts(node, part, path, from, to);
		// A default that the document lacks goes beneath the edit, so that it beats no other device's.
		this.#set(node, path, part.position, from);
		this.#writeParts(undefined, plainPart(from), path, from, to);
	}

	#writeParts(
		node: Node | undefined,
		part: Part,
		path: string[],
		from: unknown,
		to: unknown
	): void {
		const parts = partsOf(part, this.#identify);
		if (isArray(to) && this.#writeRows(node, parts, path, from as unknown[], to)) return;
		const [all, had] = isArray(to)
			? pairItems(parts, from as unknown[], to, this.#identify)
			: pairFields(parts, from as Container, to as Container);
		const entries = all.filter((entry) => entry.part || !same(entry.before, entry.value));
		const positions = reposition(entries.map((entry) => entry.part));
		const isSameSet = !positions.size && entries.length === had.length && isArray(to);
		if (!isSameSet) this.#renew(node, path, entries, had);

		entries.forEach(({ value, before, part: known, name = known!.name }, at) => {
			const position = positions.get(at);
			if (value === before && !position) return;
			const child = node?.children?.get(name);
			const below = [...path, name];
			if (known && position) this.#move(child, below, position);
			const current = known ?? plainPart(undefined, name);
			this.write(child, position ? { ...current, position } : current, below, before, value);
		});
	}

	/** The usual edit of a long list leaves each row in its place. This says whether it was such an edit. */
	#writeRows(
		node: Node | undefined,
		parts: Part[],
		path: string[],
		from: unknown[],
		to: unknown[]
	): boolean {
		if (from.length !== to.length) return false;
		const edited: number[] = [];
		for (let at = 0; at < to.length; at++) {
			if (from[at] === to[at]) continue;
			const [id, ...others] = [to[at], from[at], parts[at]?.value].map((row) =>
				this.#identify(row)
			);
			if (id === undefined || others.some((other) => other !== id)) return false;
			edited.push(at);
		}
		for (const at of edited) {
			const { name } = parts[at];
			this.write(node?.children?.get(name), parts[at], [...path, name], from[at], to[at]);
		}
		return true;
	}

	/** Names the new items, and removes the parts that have gone. */
	#renew(node: Node | undefined, path: string[], entries: Member[], had: Pairing[1]): void {
		const taken = new Set(entries.map(({ name, part }) => name ?? part?.name));
		const unique = numbering(taken);
		for (const entry of entries) {
			if (entry.name || entry.part) continue;
			// Two devices that each add a blank row have added two rows.
			const isAnonymous = isObject(entry.value) && this.#identify(entry.value) === undefined;
			const stem = isAnonymous
				? `+${this.stamp}.${(rowCount++).toString(36)}`
				: itemName(entry.value, this.#identify);
			taken.add((entry.name = unique(stem)));
		}
		for (const part of had) {
			if (!part || taken.has(part.name)) continue;
			this.#clear(node?.children?.get(part.name));
			// Only what came with a whole value needs a mark. All else is gone with its operations.
			if (part.inherited || !node?.children?.has(part.name)) {
				this.edits.push({ kind: 'remove', path: [...path, part.name] });
			}
		}
	}

	#set(node: Node | undefined, path: string[], position: string, value: unknown): void {
		this.#clear(node);
		this.edits.push({ kind: 'set', path, position: position || undefined, value });
	}

	#move(node: Node | undefined, path: string[], position: string): void {
		for (const operation of node?.operations ?? []) {
			if (operation.kind === 'move') this.obsolete.add(operation);
		}
		this.edits.push({ kind: 'move', path, position });
	}

	#clear(node: Node | undefined): void {
		for (const operation of node?.all() ?? []) {
			if (operation.kind !== 'initial') this.obsolete.add(operation);
		}
	}
}

/** Tells apart the rows without an id that this page adds within one millisecond. */
let rowCount = 0;
