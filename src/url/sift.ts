// Finds the parameters that a schema refuses. It may relate several, as in `min <= max`.

/** Among more than so many, only single parts are tried, since anyone can write a link. */
const FEW = 12;

/** The parts that `passes` takes together. It must take none at all. */
export function sift<T>(parts: T[], passes: (some: T[]) => boolean): T[] {
	let kept: T[] = [];
	for (let count = -1; count < kept.length;) {
		count = kept.length;
		const rest = parts.filter((part) => !kept.includes(part));
		const few = rest.length > FEW ? [] : rest;
		const singles = rest.map((part) => [part]);
		const allButOne = few.map((part) => few.filter((other) => other !== part));
		const pairs = few.flatMap((part, at) => few.slice(0, at).map((other) => [part, other]));
		for (const group of [...singles, ...allButOne, ...pairs]) {
			const next = [...new Set([...kept, ...group])];
			if (next.length > kept.length && passes(next)) kept = next;
		}
	}
	return kept;
}
