import { report, toError } from '../base/errors.js';
import { toValue } from '../core/codec.js';
import type { MergeSettings } from '../core/store.js';
import type { Step } from '../core/variable.js';
import { idOf, nameItems, same, type Identify } from '../value/compare.js';
import { copy } from '../value/instances.js';
import { merge } from '../value/merge.js';
import { isObject } from '../value/shape.js';
import { takeResult } from './app-results.js';

function refuseRepeats(list: unknown[], identify: Identify): void {
	const ids = list.map(identify).filter((id) => id !== undefined);
	const names = nameItems(ids, (id) => id);
	const repeat = [...names].find(([name]) => name[0] !== '#');
	if (repeat)
		throw Error(`\`identify\` gives two items of one list the id ${String(ids[repeat[1]])}`);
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

	const byRules: MergeSettings['merge'] = (sides, given, context) => {
		const [base, mine, theirs] = sides;
		if (!options.merge)
			return merge(...sides, { ...given, identify: strictly, onList: refuseRepeats });
		if (same(base, mine)) return theirs;
		if (same(base, theirs)) return mine;
		// The app's function may change what it is given, and may return what the app holds elsewhere.
		const [first, second, third] = sides.map((side) => toValue(context, copy(side)));
		const value = takeResult(options.merge(first, second, third), '`merge`');
		return context.codec.parse(context.codec.print(value)!);
	};

	return {
		rules: { ...rules, identify: leniently },
		merge(sides, given, context, onFailure) {
			try {
				return byRules(sides, given, context);
			} catch (error) {
				onFailure?.();
				report(toError('merge_failed', context.key, error), context.options.onError);
				return merge(...sides, { ...given, identify: undefined });
			}
		}
	};
};
