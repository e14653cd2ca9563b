// It has no rune, so that an entry point which takes handles also loads in plain Node.
import type { PersistHandle } from '../base/options.js';
import type { Variable } from '../core/variable.js';

export const owners = new WeakMap<PersistHandle, Variable>();

/** For the add-ons. */
export function variableOf(target: PersistHandle): Variable {
	const variable = owners.get(target);
	if (!variable) throw new TypeError('Expected a handle from `$persist.of(variable)`.');
	return variable;
}
