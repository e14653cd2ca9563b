import { nameItems, same, type Identify } from './compare.js';

/** For each item of `next`, the index of the item in `old` that it continues, if there is one. */
export function pair(old: unknown[], next: unknown[], identify: Identify): (number | undefined)[] {
	function continues(before: unknown, after: unknown): boolean {
		if (before === after) return true;
		const id = identify(before);
		return id === undefined ? same(before, after) : same(id, identify(after));
	}

	// Most edits leave both ends of a list in place, and only what lies between needs names.
	const sources = new Array<number | undefined>(next.length);
	let start = 0;
	let oldEnd = old.length;
	let nextEnd = next.length;
	for (; start < oldEnd && start < nextEnd && continues(old[start], next[start]); start++) {
		sources[start] = start;
	}
	while (start < oldEnd && start < nextEnd && continues(old[oldEnd - 1], next[nextEnd - 1])) {
		sources[--nextEnd] = --oldEnd;
	}
	if (start === oldEnd || start === nextEnd) return sources;

	const oldNames = nameItems(old.slice(start, oldEnd), identify);
	const taken = new Set<number>();
	nameItems(next.slice(start, nextEnd), identify).forEach((at, name) => {
		if (!oldNames.has(name)) return;
		const source = start + oldNames.get(name)!;
		sources[start + at] = source;
		taken.add(source);
	});

	// An item without an id has no name to go by once it is edited, so it keeps its position.
	for (let at = start; at < oldEnd && at < nextEnd; at++) {
		const isFree = sources[at] === undefined && !taken.has(at);
		if (isFree && (identify(old[at]) ?? identify(next[at])) === undefined) sources[at] = at;
	}
	return sources;
}
