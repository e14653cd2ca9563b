// Turns an edit of a variable into operations.
import { idOf, same, type Identify } from '../runtime/value/compare.js';
import {
	areAlike,
	isArray,
	isContainer,
	isObject,
	type Container
} from '../runtime/value/shape.js';
import { hasIdInName, isFieldName, isShortTuple, itemName, numbering } from './names.js';
import { beneathEdits, type Instruction, type Operation } from './operation.js';
import { pairFields, pairItems, type Member, type Pairing } from './pairing.js';
import { reposition } from './positions.js';
import { keyOfPath, type Link } from './routes.js';
import { continues, ownerIn, partsOf, plainPart, type Node, type Part } from './tree.js';

/** Where an edit goes. */
export interface Target {
	/** The operations there, if it has any. */
	node: Node | undefined;
	part: Part;
	path: string[];
	/** What an operation on it has to say of the object that it belongs to. */
	owner?: string;
	/** It is within a value that this edit has put there. */
	isNew?: boolean;
}

/** An item with an id that an edit has taken out of a list, and what the variable had of it. */
export type Departure = Target & { before: unknown; isWithin?: boolean };

/** The operations for one write, and those that it makes obsolete. */
export class Plan {
	readonly edits: Instruction[] = [];
	readonly obsolete = new Set<Operation>();
	/** By name, the items with an id that have left a list, and the names of those that have come to one. */
	readonly departures = new Map<string, Departure>();
	readonly additions = new Set<string>();
	/** True if it has added a row that has no id. */
	hasAnonymousRow = false;
	readonly stamp: string;
	readonly #identify: Identify;
	readonly #moved: Map<string, Departure>;

	/** @param moved The departures of an earlier plan for the same edit. Such an item is moved, and not added. */
	constructor(stamp: string, identify: Identify, moved = new Map<string, Departure>()) {
		this.stamp = stamp;
		this.#identify = identify;
		this.#moved = moved;
	}

	/** Makes the change from `from` to `to` to a part of the document. Nothing else there is touched. */
	write(target: Target, from: unknown, to: unknown): void {
		if (same(from, to)) return;
		if (!continues(from, to) || !same(idOf(from), idOf(to))) return this.#put(target, to);
		if (areAlike(target.part.value, to)) return this.#writeParts(target, from, to);
		// A default that the document lacks goes beneath the edit, so that it beats no other device's.
		this.#writeParts(this.#set(target, from), from, to);
	}

	/** Before anything is written where a moved item has been, that item's operations have to leave. */
	unlink(links: Iterable<Link>, root: Node): void {
		const written = new Set<string>();
		for (const { kind, path } of this.edits) {
			const longest = kind === 'remove' ? path.length - 1 : path.length;
			for (let length = 1; length <= longest; length++) {
				if (hasIdInName(path[length - 1])) written.add(keyOfPath(path.slice(0, length)));
			}
		}
		for (const link of links) {
			const { path, place, origins } = link;
			const left = place === path ? origins : [path, ...origins];
			if (this.obsolete.has(link) || !left.some((each) => written.has(keyOfPath(each)))) continue;
			const node = place.reduce<Node | undefined>(
				(above, name) => above?.children?.get(name),
				root
			);
			for (const operation of node?.all() ?? []) {
				const isLink = operation.place.length === place.length && operation.origins;
				if (this.obsolete.has(operation) || (!isLink && operation.place === operation.path))
					continue;
				this.obsolete.add(operation);
				this.edits.push({
					...operation,
					path: operation.place,
					origins: isLink ? undefined : operation.origins
				});
			}
		}
	}

	/** Each part of a new value gets an operation of its own, which goes when that part is erased. */
	#put(target: Target, value: unknown): void {
		const frame = frameOf(value);
		const made = this.#set(target, frame);
		if (frame !== value) this.#writeParts({ ...made, isNew: true }, frame, value);
	}

	#writeParts(target: Target, from: unknown, to: unknown): void {
		const parts = partsOf(target.part, this.#identify);
		if (isArray(to) && this.#writeRows(target, parts, from as unknown[], to)) return;
		const [all, had] = isArray(to)
			? pairItems(parts, from as unknown[], to, this.#identify)
			: pairFields(parts, from as Container, to as Container);
		const entries = all.filter((entry) => entry.part || !same(entry.before, entry.value));
		const positions = reposition(entries.map((entry) => entry.part));
		const isSameSet = !positions.size && entries.length === had.length && isArray(to);
		if (!isSameSet) {
			const taken = this.#nameNew(entries, target.isNew);
			this.#removeOthers(target, taken, had, from);
			if (isArray(to)) this.#dropOrphans(target.node, parts, taken);
		}

		entries.forEach(({ value, before, part: known, name = known!.name }, at) => {
			const position = positions.get(at);
			if (value === before && !position) return;
			const current = known ?? plainPart(undefined, name);
			const child = childOf(target, position ? { ...current, position } : current);
			if (known && position) this.#move(child);
			if (known || !hasIdInName(name)) return this.write(child, before, value);
			this.additions.add(name);
			const departure = this.#moved.get(name);
			// Ids within another row may be unique only there, so such an item has to be unchanged.
			const isMoved = departure && (!departure.isWithin || same(departure.before, value));
			if (isMoved && this.#moved.delete(name)) this.#relocate(departure, child, value);
			else this.write(child, before, value);
		});
	}

	/** The usual edit of a long list leaves each row in its place. This says whether it was such an edit. */
	#writeRows(target: Target, parts: Part[], from: unknown[], to: unknown[]): boolean {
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
		for (const at of edited) this.write(childOf(target, parts[at]), from[at], to[at]);
		return true;
	}

	/** Names the new items, and gives all names that the container has then. */
	#nameNew(entries: Member[], isInNewList?: boolean): Set<string | undefined> {
		const taken = new Set(entries.map(({ name, part }) => name ?? part?.name));
		const unique = numbering(taken);
		for (const entry of entries) {
			if (entry.name || entry.part) continue;
			const { value, replaces } = entry;
			const isAnonymous = isObject(value) && this.#identify(value) === undefined;
			this.hasAnonymousRow ||= isAnonymous && !isArray(value);
			// Two devices that each add a blank row have added two rows. Two that make one list have not.
			const stem =
				isAnonymous && !isInNewList
					? `+${this.stamp}.${(rowCount++).toString(36)}`
					: itemName(value, this.#identify);
			entry.name = unique(replaces === undefined ? stem : `${stem}@${replaces}`);
			taken.add(entry.name);
		}
		return taken;
	}

	#removeOthers(target: Target, taken: Set<unknown>, had: Pairing[1], from: unknown): void {
		had.forEach((part, at) => {
			if (!part || taken.has(part.name)) return;
			const child = childOf(target, part);
			if (hasIdInName(part.name))
				this.departures.set(part.name, { ...child, before: (from as unknown[])[at] });
			this.#noteDeparturesWithin(child);
			this.#clear(child.node);
			// Only what came with a whole value needs a mark. All else is gone with its operations.
			if (part.inherited || !child.node) this.#add(child, { kind: 'remove' });
		});
	}

	/** An item may outlive the list that it was in. */
	#noteDeparturesWithin(target: Target): void {
		if (!isContainer(target.part.value)) return;
		for (const part of partsOf(target.part, this.#identify)) {
			if (!isContainer(part.value)) continue;
			const child = childOf(target, part);
			if (hasIdInName(part.name) && !this.departures.has(part.name)) {
				this.departures.set(part.name, { ...child, before: part.value, isWithin: true });
			}
			this.#noteDeparturesWithin(child);
		}
	}

	/** Another device may have edited a row that was removed meanwhile. */
	#dropOrphans(node: Node | undefined, parts: Part[], taken: Set<unknown>): void {
		const present = new Set(parts.map(({ name }) => name));
		node?.children?.forEach((child, name) => {
			if (isFieldName(name) || present.has(name) || taken.has(name)) return;
			child.children?.forEach((orphan) => this.#clear(orphan));
		});
	}

	/** Writes an item's operations again for its new list, and names its old one for those still to come. */
	#relocate(departure: Departure, target: Target, value: unknown): void {
		const { node, part, path, before } = departure;
		const edit = new Plan(this.stamp, this.#identify);
		edit.#writeParts({ ...target, node, part, isNew: false }, before, value);

		const links = node?.operations.filter(({ origins }) => origins) ?? [];
		const paths = [path, ...links.flatMap((link) => [link.path, ...link.origins!])];
		const origins = new Map(paths.map((each) => [keyOfPath(each), each]));
		origins.delete(keyOfPath(target.path));
		// A mark stays, since another device's move may take the item from here again.
		for (const operation of target.node?.all() ?? []) {
			const isMark = operation.kind === 'remove' && operation.place.length === target.path.length;
			if (!isMark) this.obsolete.add(operation);
		}
		this.edits.push({
			kind: 'set',
			path: target.path,
			position: target.part.position,
			value: part.whole,
			owner: target.owner,
			origins: [...origins.values()]
		});
		for (const operation of node?.all() ?? []) {
			const rest = operation.place.slice(path.length);
			if (!rest.length || edit.obsolete.has(operation)) continue;
			this.edits.push({ ...operation, path: [...target.path, ...rest] });
		}
		for (const each of edit.edits) this.edits.push(each);
	}

	/** Gives the target for the parts of that value. */
	#set(target: Target, value: unknown): Target {
		const { name, position } = target.part;
		this.#clear(target.node);
		this.#add(target, { kind: 'set', position: position || undefined, value });
		return { ...target, node: undefined, part: plainPart(value, name, position) };
	}

	#move(target: Target): void {
		for (const operation of target.node?.operations ?? []) {
			if (operation.kind === 'move') this.obsolete.add(operation);
		}
		this.#add(target, { kind: 'move', position: target.part.position });
	}

	#add({ path, owner, isNew }: Target, edit: Omit<Instruction, 'path'>): void {
		this.edits.push({ ...edit, path, owner, stamp: isNew ? beneathEdits(this.stamp) : undefined });
	}

	#clear(node: Node | undefined): void {
		for (const operation of node?.all() ?? []) {
			if (operation.kind !== 'initial') this.obsolete.add(operation);
		}
	}
}

function childOf({ node, part: above, path, owner, isNew }: Target, part: Part): Target {
	return {
		node: node?.children?.get(part.name),
		part,
		path: [...path, part.name],
		owner: ownerIn(above.name, above.whole) ?? (hasIdInName(above.name) ? undefined : owner),
		isNew
	};
}

/** An object with more fields is a record, whose keys are the user's too. */
const MOST_FIELDS = 16;

/**
 * What the `set` of a new value holds: its id, its type, and the fields that are empty. Those say nothing of the
 * user, and lie beneath whatever another device has put into the same new object.
 */
function frameOf(value: unknown): unknown {
	if (!isContainer(value)) return value;
	if (isArray(value)) return isShortTuple(value) ? value : [];
	const fields = Object.entries(value);
	const isKept = ([key, part]: [string, unknown]): boolean =>
		key === 'id' ||
		key === '~type' ||
		(!part && part !== undefined && fields.length <= MOST_FIELDS);
	return Object.fromEntries(fields.filter(isKept));
}

/** Tells apart the rows without an id that this page adds within one millisecond. */
let rowCount = 0;
