import { BROWSER, DEV } from 'esm-env';
import type { BuildMeta } from './base/environment.js';
import type { ReactiveKey } from './core/browser-variable.svelte.js';
import type { Declaration, Variable } from './core/variable.js';
import { addLiveVariable } from './development/live-variables.js';
import { watchForMistakes } from './development/mistakes.js';
import { ServerVariable } from './server/server-variable.js';
import { proxy } from './tracking/signals.svelte.js';

const SAMPLE = {};
/** Compiled for a server, `$state` makes no proxies. */
export const isCompiledForServer = /* @__PURE__ */ proxy(SAMPLE) === SAMPLE;

/** Takes the arguments of `$persist` in their order, so that the transform need not move them. */
export function createVariable(
	initial: Declaration['initial'],
	key: string | ReactiveKey,
	setup: Declaration['setup'],
	form: Declaration['form'],
	get: Declaration['get'],
	set?: Declaration['set']
): Variable {
	const declaration = { initial, key, setup, form, get, set };
	let variable: Variable;
	// `IN_BROWSER` written out, since only then does a bundler leave the server's code out.
	if (!BROWSER || (import.meta as BuildMeta).env?.SSR) variable = new ServerVariable(declaration);
	else {
		// One browser's state would be that of all visitors.
		if (isCompiledForServer) {
			throw Error(
				'$persist is compiled for a server, and built with the `browser` condition. Remove that condition from the server build.'
			);
		}
		variable = new setup.Variable(declaration as Declaration<never>);
		if (DEV) watchForMistakes(variable);
	}
	if (DEV) addLiveVariable(variable);
	return variable;
}
