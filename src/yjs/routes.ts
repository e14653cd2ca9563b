// An item that has gone to another list takes along the operations that were made for it in the old one.
import type { Operation } from './operation.js';

export const keyOfPath = (path: string[]): string => JSON.stringify(path);

/** The `set` of such an item. */
export type Link = Operation & { origins: string[][] };

/** An item may have been moved with the list that it was moved to, but not without end. */
const MOST_STEPS = 8;

/** Gives the place of each operation of one version. */
export function createRouter(links: Link[]): (operation: Operation) => string[] {
	const targets = new Map<string, string[]>();
	// Of two devices that have moved one item to different lists, the later one decides.
	const latestFirst = [...links].sort((a, b) => (a.stamp + a.text < b.stamp + b.text ? 1 : -1));
	for (const { path, origins } of latestFirst) {
		const keys = [path, ...origins].map(keyOfPath);
		const target = keys.map((key) => targets.get(key)).find(Boolean) ?? path;
		for (const key of keys) if (!targets.has(key)) targets.set(key, target);
	}
	targets.forEach((target, key) => {
		if (keyOfPath(target) === key) targets.delete(key);
	});
	const names = new Set(links.map(({ path }) => path.at(-1)));

	function forward(path: string[], longest: number): string[] | undefined {
		for (let length = 1; length <= longest; length++) {
			const target = names.has(path[length - 1]) && targets.get(keyOfPath(path.slice(0, length)));
			if (target) return [...target, ...path.slice(length)];
		}
	}

	return ({ path, origins }) => {
		let place = path;
		for (let step = 0; step < MOST_STEPS; step++) {
			// What was done to the old place itself, such as the removal, stays there.
			const next = forward(place, origins ? place.length : place.length - 1);
			if (!next) break;
			place = next;
		}
		return place;
	};
}
