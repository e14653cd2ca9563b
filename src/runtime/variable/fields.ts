import type { Variable } from './variable.js';

/** The variables of each object's public fields. */
export const fields = new WeakMap<object, Map<string, Variable>>();

/** Starts the variable of a public field. */
export function startField(variable: Variable, owner: object, name: string): unknown {
	const known = fields.get(owner) ?? new Map<string, Variable>();
	known.get(name)?.abandon();
	fields.set(owner, known.set(name, variable));
	return variable.start();
}
