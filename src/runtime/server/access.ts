// How generated code reaches a variable whose value, on a server, depends on the request.
import { IN_BROWSER } from '../base/environment.js';
import { fields, type Variable } from '../core/variable.js';
import type { ServerVariable } from './server-variable.js';

/** Runs after a public field is defined. On a server, it makes the field per request. */
export function scopeField(owner: object, name: string): void {
	if (IN_BROWSER) return;
	const variable = fields.get(owner)!.get(name) as ServerVariable;
	Object.defineProperty(owner, name, {
		get: () => variable.value,
		set: (value) => (variable.value = value),
		enumerable: true,
		configurable: true
	});
}

/** Stands around a read of a function's variable. */
export const read = (variable: Variable, held: unknown): unknown =>
	IN_BROWSER ? held : (variable as ServerVariable).resolve(held);

/** `name = value` becomes `written(writing(variable), name = value)`. */
export function writing(variable: Variable): Variable {
	if (!IN_BROWSER) (variable as ServerVariable).lend();
	return variable;
}

export function written<T>(variable: Variable, result: T): T {
	if (!IN_BROWSER) (variable as ServerVariable).collect();
	return result;
}
