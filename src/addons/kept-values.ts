import type { Variable } from '../runtime/core/variable.js';
import { copy, mergeCollections } from '../runtime/value/instances.js';
import { merge } from '../runtime/value/merge.js';
import { share } from '../runtime/value/share.js';

/** The value of a variable at one moment. No later edit can reach it. */
export interface Kept {
	value: unknown;
	/** True if it is JSON data, which a deep variable can take without a copy. */
	isPlain?: boolean;
}

/** It shares what it can with `previous`. */
export function keep(variable: Variable, previous?: Kept): Kept {
	const { value, isPlain } = variable.read();
	const own = isPlain ? value : copy(value);
	const identify = variable.declaration.setup.rules?.identify;
	return { value: previous ? share(previous.value, own, identify) : own, isPlain };
}

/** A kept value has been live, so it needs no schema. Its copy lacks accessors, as stored data does. */
export function assignKept(variable: Variable, { value, isPlain }: Kept): void {
	const { form, setup } = variable.declaration;
	const own = isPlain && !form.raw ? value : copy(value);
	variable.assign(setup.restore ? setup.restore(own, variable.entry.initial) : own);
}

/**
 * Assigns a value that has come from text, as an edit. The fields that are never stored stay as they are.
 * It replaces a stored text that cannot be used, also if the variable has that value already.
 */
export function assignStored(variable: Variable, value: unknown): void {
	const { entry } = variable;
	const { error } = entry.known;
	if (error?.code === 'newer_version') throw error;
	const { overlay } = entry.codec;
	variable.assign(overlay ? overlay(value, variable.read().value) : value);
	if (error) entry.requireWrite();
}

/** Makes the change from `base` to `target` to a variable. What has changed there since `base` wins. */
export function assignMerged(variable: Variable, base: Kept, target: Kept): void {
	const now = variable.read();
	const rules = { identify: variable.declaration.setup.rules?.identify, other: mergeCollections };
	const value = merge(base.value, now.value, target.value, rules);
	assignKept(variable, { value, isPlain: now.isPlain && target.isPlain });
}
