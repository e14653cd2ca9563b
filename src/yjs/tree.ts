// The operations of one version, by path, and the value that they make.
import { idOf, same, type Identify } from '../runtime/value/compare.js';
import { areAlike, isArray, isContainer, type Container } from '../runtime/value/shape.js';
import { fromEntries, hasIdInName, isFieldName, isShortTuple, nameEntries } from './names.js';
import type { Operation } from './operation.js';
import { byPosition, firstPositions, type Placed } from './positions.js';

/** The root, a field or an item, as the document has it now. No value here ever changes. */
export interface Part extends Placed {
	/** `undefined` if it is removed. */
	value: unknown;
	/** The same, before the operations on its own parts. */
	whole: unknown;
	/** What it would be without any operation on it. */
	inherited?: Part;
	/** Its own parts, once they are known. */
	parts?: Part[];
}

export const plainPart = (value: unknown, name = '', position = ''): Part => ({
	name,
	position,
	value,
	whole: value
});

/** Objects with different ids are different things, and their fields do not mix. */
export function continues(before: unknown, after: unknown): boolean {
	const ids = [idOf(before), idOf(after)];
	return areAlike(before, after) && (ids.includes(undefined) || same(ids[0], ids[1]));
}

/** Two devices have each stored a whole value in one place. It keeps the entries of both. */
function combine(earlier: unknown, later: unknown, identify: Identify): unknown {
	if (!continues(earlier, later)) return later;
	const sides = [earlier, later] as Container[];
	const areTuples = sides.every((side) => isArray(side) && isShortTuple(side));
	if (areTuples && sides[0].length === sides[1].length) return later;
	const [entries, others] = sides.map((side) => nameEntries(side, identify, false));
	others.forEach((value, name) => entries.set(name, combine(entries.get(name), value, identify)));
	return fromEntries(later, entries);
}

function plainParts(container: Container, identify: Identify): Map<string, Part> {
	const entries = [...nameEntries(container, identify)];
	const positions = firstPositions(entries.length);
	return new Map(entries.map(([name, value], at) => [name, plainPart(value, name, positions[at])]));
}

/** The parts of an object or a list, in order. */
export const partsOf = (part: Part, identify: Identify): Part[] =>
	part.parts ?? [...plainParts(part.value as Container, identify).values()];

const byStamp = (a: Operation, b: Operation): number =>
	(a.stamp === b.stamp ? a.text < b.text : a.stamp < b.stamp) ? -1 : 1;

/** What lies above a node, as far as that decides which operations are meant for it. */
interface Scope {
	/** The JSON of the id of the nearest object that has one, `''` for none, or `undefined` for any. */
	readonly owner?: string;
	/** An operation has put a value there. Until then, each device's `initial` may have ids of its own. */
	readonly isSet?: boolean;
	readonly hasId?: boolean;
}

/** For an object that is not named by its id, the JSON of that. */
export const ownerIn = (name: string, whole: unknown): string | undefined =>
	hasIdInName(name) ? undefined : JSON.stringify(idOf(whole));

function scopeBeneath(above: Scope, name: string, whole: unknown, hasSet: boolean): Scope {
	const isSet = above.isSet || hasSet;
	const owner = ownerIn(name, whole);
	if (owner !== undefined) return { owner: isSet ? owner : undefined, isSet, hasId: true };
	if (above.hasId && !hasIdInName(name)) return { ...above, isSet };
	return isSet ? WITHOUT_ID : ANY_ID;
}

const ANY_ID: Scope = {};
const WITHOUT_ID: Scope = { owner: '', isSet: true };

const isSameScope = (a: Scope, b?: Scope): boolean =>
	a === b || (a.owner === b?.owner && a.isSet === b?.isSet && a.hasId === b?.hasId);

/** A removal is of what its device saw, and not of an item that another has put in that place. */
function withoutStaleRemovals(name: string, values: Operation[], inherited?: Part): Operation[] {
	const isOtherItem = ({ kind, value, origins }: Operation): boolean =>
		kind === 'set' && (!!origins || (!isContainer(value) && value !== inherited?.value));
	const keepsSets = values.length > 1 && !isFieldName(name) && values.some(isOtherItem);
	return keepsSets ? values.filter(({ kind }) => kind === 'set') : values;
}

/** One path. It exists while there is an operation on it, or beneath it. */
export class Node {
	/** The earliest first. An operation replaces those that its device knew, so these did not know each other. */
	operations: Operation[] = [];
	children?: Map<string, Node>;
	#part?: Part;
	#scope?: Scope;
	#plain?: { whole: unknown; parts: Map<string, Part> };

	get isEmpty(): boolean {
		return !this.operations.length && !this.children?.size;
	}

	add(operation: Operation, depth = 0): void {
		this.#part = undefined;
		const name = operation.place[depth];
		if (name === undefined) {
			this.operations = this.operations.length
				? [...this.operations, operation].sort(byStamp)
				: [operation];
			return;
		}
		this.children ??= new Map();
		if (!this.children.has(name)) this.children.set(name, new Node());
		this.children.get(name)!.add(operation, depth + 1);
	}

	delete(operation: Operation, depth = 0): void {
		this.#part = undefined;
		const name = operation.place[depth];
		if (name === undefined) {
			this.operations = this.operations.filter((each) => each !== operation);
			return;
		}
		const child = this.children!.get(name)!;
		child.delete(operation, depth + 1);
		if (child.isEmpty) this.children!.delete(name);
	}

	/** Its operations, and all those beneath it. */
	*all(): Generator<Operation> {
		yield* this.operations;
		for (const child of this.children?.values() ?? []) yield* child.all();
	}

	/** Applies the operations. What they have not touched since the last call is the same object as then. */
	resolve(name: string, inherited: Part | undefined, identify: Identify, scope = ANY_ID): Part {
		if (this.#part && this.#part.inherited === inherited && isSameScope(scope, this.#scope))
			return this.#part;
		const operations = this.operations.filter(
			({ owner }) => owner === undefined || scope.owner === undefined || owner === scope.owner
		);
		const all = operations.filter(({ kind }) => kind === 'set' || kind === 'remove');
		const values = withoutStaleRemovals(name, all, inherited);
		const whole = values.length
			? values.map(({ value }) => value).reduce((a, b) => combine(a, b, identify))
			: inherited?.value;
		const moves = operations.filter(({ kind }) => kind === 'move');
		const { position = '' } = moves.at(-1) ?? values.at(-1) ?? inherited ?? {};

		const part: Part = { name, position, value: whole, whole, inherited };
		if (this.children?.size && isContainer(whole)) {
			const beneath = scopeBeneath(scope, name, whole, values.length > 0);
			part.parts = this.#resolveParts(whole, identify, beneath);
			part.value = fromEntries(
				whole,
				part.parts.map(({ name, value }) => [name, value])
			);
		}
		this.#scope = scope;
		this.#part = part;
		return part;
	}

	#resolveParts(whole: Container, identify: Identify, scope: Scope): Part[] {
		if (this.#plain?.whole !== whole) this.#plain = { whole, parts: plainParts(whole, identify) };
		const plain = this.#plain.parts;
		const children = this.children!;
		const parts = [...plain.values()].filter(({ name }) => !children.has(name));
		children.forEach((child, name) => {
			// Operations on a part that has gone, or on a value of another kind, have no effect.
			if (isFieldName(name) === isArray(whole)) return;
			const part = child.resolve(name, plain.get(name), identify, scope);
			if (part.value !== undefined) parts.push(part);
		});
		return parts.sort(byPosition);
	}
}

/** Of another device's initial value, only the parts that were edited join the first one. */
export function graft(first: unknown, other: unknown, node: Node, identify: Identify): unknown {
	if (!node.children || !areAlike(first, other)) return first;
	const entries = nameEntries(first as Container, identify);
	nameEntries(other as Container, identify).forEach((value, name) => {
		const child = node.children!.get(name);
		if (!child) return;
		entries.set(name, entries.has(name) ? graft(entries.get(name), value, child, identify) : value);
	});
	return fromEntries(first, entries);
}
