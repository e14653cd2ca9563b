// The names that only the code of earlier transforms calls. Other apps pay nothing for them.
import type { Form, Options } from './base/options.js';
import type { ReactiveKey } from './core/browser-variable.svelte.js';
import type { Declaration, Setup, Variable } from './core/variable.js';
import { createVariable } from './create-variable.js';
import { allSteps, scalar, unproxied, withOptions } from './setups.js';

export { IN_BROWSER as BROWSER } from './base/environment.js';

/** The first release gave the form as flags. */
const fromFlags = (flags: number): Form => ({
	raw: !!(flags & 1),
	stable: !!(flags & 4),
	owner: flags & 2 ? 'component' : flags & 8 ? 'object' : undefined
});

export function declare(
	initial: Declaration['initial'],
	key: string | ReactiveKey,
	given: Setup | undefined = scalar,
	flags: Form | number,
	get: Declaration['get'],
	set?: Declaration['set']
): Variable {
	const form = typeof flags === 'number' ? fromFlags(flags) : flags;
	const setup = form.raw ? { ...given, ...unproxied(given) } : given;
	return createVariable(initial, key, setup, form, get, set);
}

/** Those transforms named no step for what every call with options had then. */
export const configure = (read: () => Options | undefined): Setup => withOptions(read, allSteps);
