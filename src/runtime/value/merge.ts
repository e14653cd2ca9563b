import { DEV } from 'esm-env';
import { idOf, nameItems, same, type Identify } from './compare.js';
import { isArray, isRecord, own, type Container } from './shape.js';

export interface MergeRules {
	identify?: Identify;
	/** Merges what is neither a plain object nor an array. It gives `undefined` if it cannot. */
	other?(base: unknown, mine: unknown, theirs: unknown, rules: MergeRules): unknown;
	/** In development, hears that a change of theirs has given way to mine. */
	onConflict?(): void;
	/** Sees each list whose items are matched by name. */
	onList?(list: unknown[], identify: Identify): void;
	/** What they have removed stays away, even if mine has changed it. */
	removalWins?: boolean;
}

/**
 * Joins two edits of `base`. Where both changed the same thing, `mine` wins. `undefined` stands for
 * a part that is absent. No argument is changed, and the result may share parts with them.
 */
export function merge(
	base: unknown,
	mine: unknown,
	theirs: unknown,
	rules: MergeRules = {}
): unknown {
	if (same(base, mine)) return theirs;
	if (same(base, theirs) || same(mine, theirs)) return mine;
	if (theirs === undefined && rules.removalWins) return;
	if (isArray(mine) && isArray(theirs)) {
		return mergeLists(isArray(base) ? base : [], mine, theirs, rules);
	}
	// Fields of two things with different ids would make a thing that neither side meant.
	if (isRecord(mine) && isRecord(theirs) && !areDifferentThings(base, mine, theirs)) {
		return mergeRecords(isRecord(base) ? base : {}, mine, theirs, rules);
	}
	const merged = rules.other?.(base, mine, theirs, rules);
	if (merged !== undefined) return merged;
	if (DEV) rules.onConflict?.();
	return mine;
}

function areDifferentThings(...sides: unknown[]): boolean {
	const [base, mine, theirs] = sides.map(idOf);
	if (mine === undefined || theirs === undefined) return false;
	return !same(base, mine) && !same(base, theirs) && !same(mine, theirs);
}

const indexNames = (names: string[]): Map<string, number> =>
	new Map(names.map((name, at) => [name, at]));

/** The names of both sides in one order: that of theirs, unless mine has moved something. */
function mergeOrder(...sides: Map<string, number>[]): string[] {
	const [base, mine, theirs] = sides;
	const kept = [...mine.keys()].filter((name) => base.has(name));
	const reordered = kept.some((name, at) => base.get(name)! < base.get(kept[at - 1])!);
	const [leader, follower] = reordered ? [mine, theirs] : [theirs, mine];

	// What only the follower has goes in before the next name that both have.
	const before = new Map<string, string[]>();
	let run: string[] = [];
	for (const name of follower.keys()) {
		if (!leader.has(name)) run.push(name);
		else if (run.length) {
			before.set(name, run);
			run = [];
		}
	}
	return [...leader.keys()].flatMap((name) => [...(before.get(name) ?? []), name]).concat(run);
}

function mergeRecords(
	base: Container,
	mine: Container,
	theirs: Container,
	rules: MergeRules
): Container {
	const keys = mergeOrder(...[base, mine, theirs].map((side) => indexNames(Object.keys(side))));
	const fields = keys.flatMap((key) => {
		const value = merge(own(base, key), own(mine, key), own(theirs, key), rules);
		const stays = value !== undefined || (Object.hasOwn(mine, key) && Object.hasOwn(theirs, key));
		return stays ? [[key, value]] : [];
	});
	return Object.fromEntries(fields);
}

/** A size, a point or a board: its numbers and flags mean something by their position. */
export const isTuple = (list: unknown[]): boolean =>
	list.every(
		(item) =>
			typeof item === 'number' ||
			typeof item === 'boolean' ||
			item === null ||
			(isArray(item) && isTuple(item))
	);

function goesByPosition(sides: unknown[][], identify: Identify): boolean {
	const [base, mine, theirs] = sides;
	if (mine.length !== base.length || theirs.length !== base.length) return false;
	if (sides.every(isTuple)) return true;
	// Both sides have replaced items in place, and not the same ones.
	return base.every(
		(item, at) =>
			sides.every((side) => identify(side[at]) === undefined) &&
			(same(item, mine[at]) || same(item, theirs[at]))
	);
}

function mergeLists(
	base: unknown[],
	mine: unknown[],
	theirs: unknown[],
	rules: MergeRules
): unknown[] {
	const { identify = idOf } = rules;
	const sides = [base, mine, theirs];
	if (goesByPosition(sides, identify)) {
		return base.map((item, at) => merge(item, mine[at], theirs[at], rules));
	}

	for (const side of sides) rules.onList?.(side, identify);
	const [inBase, inMine, inTheirs] = sides.map((side) => nameItems(side, identify));
	return mergeOrder(inBase, inMine, inTheirs).flatMap((name) => {
		const old = base[inBase.get(name)!];
		const my = mine[inMine.get(name)!];
		const their = theirs[inTheirs.get(name)!];
		if (!inMine.has(name)) return inBase.has(name) ? [] : [their];
		if (!inTheirs.has(name))
			return inBase.has(name) && (rules.removalWins || same(old, my)) ? [] : [my];
		return [merge(old, my, their, rules)];
	});
}
