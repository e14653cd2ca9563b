// What generated code calls. It is not for use by hand. Libraries ship such code, so no name ever goes.
import './base/missing-plugin.js';

export { IN_BROWSER } from './base/environment.js';
export { startField } from './core/variable.js';
export { createVariable } from './create-variable.js';
export { findHandle, handle } from './features/handle.svelte.js';
export { keyed } from './features/keyed.js';
export * from './released.js';
export { read, scopeField, writing, written } from './server/access.js';
export * from './setups.js';

/** For an argument that holds `await`, and so can be evaluated only once. */
export const constant =
	<T>(value: T) =>
	(): T =>
		value;
