// An item that has gone to another list takes along the operations that were made for it in the old one.
import type { Operation } from './operation.js';

export const keyOfPath = (path: string[]): string => JSON.stringify(path);

/** The `set` of such an item. */
export type Link = Operation & { origins: string[][] };

/** Gives an operation's place, or `undefined` if the links lead it in a circle. */
type Route = (operation: Operation) => string[] | undefined;

/** Gives the place of each operation of one version. */
export function createRouter(links: Link[]): (operation: Operation) => string[] {
	const latestFirst = [...links].sort((a, b) => (a.stamp + a.text < b.stamp + b.text ? 1 : -1));
	const undone = new Set<Link>();
	for (;;) {
		const route = createRoute(latestFirst, undone);
		// Two items that were each moved into the other would both be gone, so the later move is undone.
		const circular = latestFirst.find((link) => !undone.has(link) && !route(link));
		if (!circular) return (operation) => route(operation) ?? operation.path;
		undone.add(circular);
	}
}

function createRoute(latestFirst: Link[], undone: Set<Link>): Route {
	const targets = new Map<string, string[]>();
	// Of two devices that have moved one item to different lists, the later one decides.
	for (const link of latestFirst) {
		const { path, origins } = link;
		const keys = [path, ...origins].map(keyOfPath);
		const own = undone.has(link) ? (origins[0] ?? path) : path;
		const target = keys.map((key) => targets.get(key)).find(Boolean) ?? own;
		for (const key of keys) if (!targets.has(key)) targets.set(key, target);
	}
	targets.forEach((target, key) => {
		if (keyOfPath(target) === key) targets.delete(key);
	});
	const names = new Set(latestFirst.map(({ path }) => path.at(-1)));

	return ({ path, origins }) => {
		const passed = new Set<string>();
		// What was done to the old place itself, such as the removal, stays there.
		const longest = (place: string[]): number => place.length - (origins ? 0 : 1);
		let place = path;
		for (let length = longest(place); length > 0; length--) {
			const key = names.has(place[length - 1]) && keyOfPath(place.slice(0, length));
			if (!key || !targets.has(key)) continue;
			if (passed.has(key)) return;
			passed.add(key);
			// The list that it has gone to may have been moved as well.
			place = [...targets.get(key)!, ...place.slice(length)];
			length = longest(place) + 1;
		}
		return place;
	};
}
