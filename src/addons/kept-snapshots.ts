import { diff, patch } from '../runtime/value/change.js';
import { copy } from '../runtime/value/copy.js';
import { mergeCollections } from '../runtime/value/merge-collections.js';
import { merge } from '../runtime/value/merge.js';
import { isObject } from '../runtime/value/shape.js';
import type { Snapshot } from '../runtime/value/snapshot.js';
import type { Variable } from '../runtime/variable/variable.js';

/** A snapshot of a variable that no later edit can reach. It shares what it can with `previous`. */
export function keep(variable: Variable, previous?: Snapshot): Snapshot {
	const snapshot = variable.snapshot();
	if (snapshot.plain) return snapshot;
	const value = copy(snapshot.value);
	if (!previous) return { value, plain: false };
	const change = diff(previous.value, value, variable.setup.rules?.identify);
	return change ? { value: patch(previous.value, change), plain: false } : previous;
}

/** Makes the change from `base` to `target` to a variable. What has changed there since `base` wins. */
export function assignMerged(variable: Variable, base: Snapshot, target: Snapshot): void {
	const now = variable.snapshot();
	const rules = { identify: variable.setup.rules?.identify, other: mergeCollections };
	const value = merge(base.value, now.value, target.value, rules);
	// Only a variable that has plain snapshots of objects never hands those to the app.
	const plain = now.plain && target.plain && isObject(now.value);
	variable.assign({ value: plain ? value : copy(value), plain });
}
