// What generated code calls. It is not for use by hand.
import { BROWSER } from 'esm-env';
import { IN_BROWSER, type BuildMeta } from './contracts/side.js';
import './platform/missing-plugin.js';
import { ServerVariable } from './request/server-variable.js';
import { BrowserVariable, type ReactiveKey } from './variable/browser-variable.svelte.js';
import { isState } from './variable/proxy.svelte.js';
import type { Declaration, Variable } from './variable/variable.js';

export { IN_BROWSER };
export { read, scopeField, writing, written } from './request/access.js';
export { startField } from './variable/fields.js';
export { findHandle, handle } from './variable/handle.svelte.js';
export { keyed } from './variable/keyed.js';
export { configure, deep, raw, scalar } from './variable/setups.js';
export * from './variable/steps/index.js';

// Compiled for a server, `$state` makes no proxies.
const isCompiledForServer = /* @__PURE__ */ isState({});

/** Takes the arguments of `$persist` in their order, so that the transform need not move them. */
export function declare(
	initial: Declaration['initial'],
	key: string | ReactiveKey,
	setup: Declaration['setup'],
	form: Declaration['form'],
	get: Declaration['get'],
	set?: Declaration['set']
): Variable {
	const declaration = { initial, key, setup, form, get, set };
	// `IN_BROWSER` written out, since only then does a bundler leave the server's code out.
	if (!BROWSER || (import.meta as BuildMeta).env?.SSR) return new ServerVariable(declaration);
	// One browser's state would be that of all visitors.
	if (isCompiledForServer)
		throw Error('A server build of $persist must not have the `browser` condition.');
	return new BrowserVariable(declaration);
}

/** For an argument that holds `await`, and so can be evaluated only once. */
export const constant =
	<T>(value: T) =>
	(): T =>
		value;
