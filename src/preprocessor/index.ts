import type { PreprocessorGroup } from 'svelte/compiler';
import { createGroup } from './group.js';
import { transformScript, type Transformed } from './transform.js';

/**
 * Rewrites `$persist` in a `.svelte.js` or `.svelte.ts` module. Run it before Svelte's
 * `compileModule`. It also lists the public `$derived` fields of a class, for `ModelSerializer`. It gives
 * `undefined` when the module has neither.
 */
export function transformModule(code: string, filename: string): Transformed | undefined {
	return transformScript(code, filename);
}

/**
 * The Svelte preprocessor that rewrites `$persist`. Under Vite and SvelteKit it covers components and
 * `.svelte.js` and `.svelte.ts` modules. With another bundler, use `transformModule` for the modules.
 */
export default function persist(): PreprocessorGroup {
	return createGroup();
}
