// Joins an unsaved edit with a value that has come from the storage.
import { DEV } from 'esm-env';
import { warnOnce } from '../base/errors.js';
import { dataOf, toValue, type Payload } from '../core/codec.js';
import type { Entry } from '../core/entry.js';
import type { StoreContext } from '../core/store.js';
import { merge, type MergeRules } from '../value/merge.js';

/** Merges by the app's rules, if it has any. */
export function mergeValues(
	context: StoreContext,
	sides: [base: unknown, mine: unknown, theirs: unknown],
	further?: MergeRules,
	onFailure?: () => void
): unknown {
	const { settings } = context;
	const rules = { ...settings.rules, ...further };
	return settings.merge ? settings.merge(sides, rules, context, onFailure) : merge(...sides, rules);
}

export function mergeInto(entry: Entry, theirs: Payload, onFailure: () => void): void {
	const { codec, known, sent, holder } = entry;
	const warns = DEV && known.isUnread;
	const rules = warns ? { onConflict: () => warnOfEarlyEdit(entry.key) } : undefined;
	// An initial value that cannot be serialized is no base to merge from.
	let base = known.base instanceof Error ? undefined : dataOf(codec, known.base);
	let merged = dataOf(codec, theirs);
	// A failed write may lie beneath their value or not. As a step of its own, it is right both ways.
	for (const step of sent ? [sent.base, holder.payload()] : [holder.payload()]) {
		const mine = dataOf(codec, step);
		merged = mergeValues(entry, [base, mine, merged], rules, onFailure);
		base = mine;
	}
	holder.take(toValue(entry, merged));
}

function warnOfEarlyEdit(key: string): void {
	warnOnce(
		`"${key}" was edited before its storage had loaded, and the edit has replaced a stored value. ` +
			'Wait for `$persist.of(variable).loaded` before editing.'
	);
}
