import { settled } from '../../format/upgrade.js';
import type { EntrySettings } from '../../sync/entry.js';
import { idOf, same, type Identify } from '../../value/compare.js';
import { copy } from '../../value/copy.js';
import { merge } from '../../value/merge.js';
import { isObject } from '../../value/shape.js';
import type { Step } from '../setup.js';

function onRepeatedId(id: unknown): never {
	throw Error(`\`identify\` gives two items of one list the id ${String(id)}`);
}

/** For `identify` and `merge`. */
export const merges: Step = ({ options, rules }) => {
	if (!options.identify && !options.merge) return;
	const strictly: Identify = (item) =>
		(isObject(item) ? options.identify?.(item) : undefined) ?? idOf(item);

	/** Outside a merge an id only saves work, so a failure loses nothing. */
	const leniently: Identify = (item) => {
		try {
			return strictly(item);
		} catch {
			return idOf(item);
		}
	};

	const byRules: EntrySettings['merge'] = (sides, given, { format, initial }) => {
		const [base, mine, theirs] = sides;
		if (!options.merge) return merge(...sides, { ...given, identify: strictly, onRepeatedId });
		if (same(base, mine)) return theirs;
		if (same(base, theirs)) return mine;
		// The app's function may change what it is given, and may return what the app holds elsewhere.
		const [first, second, third] = sides.map((side) => format.restore(copy(side), initial));
		const value = copy(settled(options.merge(first, second, third), '`merge`'));
		return format.capture({ value, plain: false }).value();
	};

	return { rules: { ...rules, identify: leniently }, merge: byRules };
};
