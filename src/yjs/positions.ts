// The order of a container's parts. Each has a fractional index, so that a move changes only its own.
import { generateNKeysBetween } from 'fractional-indexing';

export interface Placed {
	name: string;
	position: string;
}

/** Two devices can choose the same position, and then the name decides. */
export function byPosition(a: Placed, b: Placed): number {
	if (a.position !== b.position) return a.position < b.position ? -1 : 1;
	return a.name < b.name ? -1 : 1;
}

/** The positions of a container's entries that were stored as a whole. */
export const firstPositions = (count: number): string[] => generateNKeysBetween(null, null, count);

/** The indexes of as many parts as possible that are in order already. */
function longestOrderedRun(parts: (Placed | undefined)[]): Set<number> {
	/** For each length, the run of that length with the lowest end. */
	const ends: number[] = [];
	const before: (number | undefined)[] = [];
	parts.forEach((part, at) => {
		if (!part) return;
		let low = 0;
		let high = ends.length;
		// Nearly all parts are in order, and so extend the longest run.
		if (high && byPosition(parts[ends[high - 1]]!, part) < 0) low = high;
		while (low < high) {
			const middle = (low + high) >> 1;
			if (byPosition(parts[ends[middle]]!, part) < 0) low = middle + 1;
			else high = middle;
		}
		before[at] = ends[low - 1];
		ends[low] = at;
	});
	const run = new Set<number>();
	for (let at = ends.at(-1); at !== undefined; at = before[at]) run.add(at);
	return run;
}

/** Inserts at one spot make positions ever longer. Past this, the neighbours get new ones too. */
const LONGEST = 40;

/** By index, the positions that put parts into this order. `undefined` is a part that is new. */
export function reposition(parts: (Placed | undefined)[]): Map<number, string> {
	if (parts.every((part, at) => part && (!at || byPosition(parts[at - 1]!, part) < 0)))
		return new Map();

	const staying = longestOrderedRun(parts);
	for (let radius = 1; ; radius *= 2) {
		const positions = placeAround(parts, staying);
		// Once neighbours have to move, they make room for many more inserts.
		const longest = radius > 1 ? LONGEST / 2 : LONGEST;
		const crowded = [...positions].find(([, position]) => position.length > longest);
		if (!crowded || !staying.size) return positions;
		for (let at = crowded[0] - radius; at <= crowded[0] + radius; at++) staying.delete(at);
	}
}

function placeAround(parts: (Placed | undefined)[], staying: Set<number>): Map<number, string> {
	const positions = new Map<number, string>();
	let lower: string | null = null;
	let moving: number[] = [];
	function fill(upper: string | null): void {
		const keys = generateNKeysBetween(lower, upper, moving.length);
		moving.forEach((at, n) => positions.set(at, keys[n]));
		moving = [];
	}
	parts.forEach((part, at) => {
		// Between two equal positions there is no room, so the second moves along.
		if (!staying.has(at) || (moving.length && part!.position === lower)) return moving.push(at);
		if (moving.length) fill(part!.position);
		lower = part!.position;
	});
	fill(null);
	return positions;
}
