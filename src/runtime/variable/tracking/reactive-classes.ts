import { same } from '../../value/compare.js';
import type { Collection } from '../../value/shape.js';

function refill(live: Collection, next: Collection): void {
	for (const key of [...live.keys()]) if (!next.has(key)) live.delete(key);
	const old = new Map(live.entries());
	// A collection can only add at its end, so for another order it has to start over.
	const order = [...next.keys()];
	if ([...old.keys()].some((key, at) => key !== order[at])) live.clear();
	next.forEach((value, key) => {
		if (live instanceof Set) live.add(value);
		else live.set(key, old.has(key) && same(old.get(key), value) ? old.get(key) : value);
	});
}

/**
 * Makes a subclass such as SvelteMap equal to `next`, and says whether it could. The built-in
 * classes do not report their changes, so they must be replaced.
 */
export function refillReactive(live: object, next: object): boolean {
	const follows = [Map, Set, Date].some(
		(Native) => live instanceof Native && next instanceof Native && live.constructor !== Native
	);
	if (!follows) return false;
	if (live instanceof Date) live.setTime(+next);
	else refill(live as Collection, next as Collection);
	return true;
}
