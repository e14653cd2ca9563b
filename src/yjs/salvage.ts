// A merge can make a value that the schema refuses, though most of it is good.
import { areAlike, isArray, own, type Container } from '../runtime/value/shape.js';

/** A schema runs over the whole value, so it is asked only so often. */
const MOST_TRIES = 200;

type Test = (value: unknown) => boolean;

/** As much of `value` as passes the test. The other fields are those of `good`, and the other items are left out. */
export function salvage(good: unknown, value: unknown, isValid: Test): unknown {
	let tries = 0;

	function mend(fallback: unknown, part: unknown, passes: Test): unknown {
		if (passes(part)) return part;
		if (!areAlike(fallback, part)) return fallback;
		if (isArray(part)) {
			const items = takeItems([], part, passes);
			return items.length || passes(items) ? items : fallback;
		}
		let result = fallback as Container;
		for (const key of Object.keys({ ...result, ...(part as Container) })) {
			const withField = (field: unknown): Container =>
				Object.fromEntries(
					Object.entries({ ...result, [key]: field }).filter(([, each]) => each !== undefined)
				);
			result = withField(
				mend(own(result, key), own(part, key), (field) => passes(withField(field)))
			);
		}
		return result;
	}

	return mend(good, value, (whole) => tries++ < MOST_TRIES && isValid(whole));
}

/** Adds the items that pass, and finds the others by halving. */
function takeItems(kept: unknown[], items: unknown[], passes: Test): unknown[] {
	const all = [...kept, ...items];
	if (passes(all)) return all;
	if (items.length < 2) return kept;
	const half = items.length >> 1;
	return takeItems(takeItems(kept, items.slice(0, half), passes), items.slice(half), passes);
}
