import type { PreprocessorGroup } from 'svelte/compiler';
import { createGroup } from './group.js';
import { transformScript, type Transformed } from './transform.js';

/**
 * Rewrites `$persist` in a `.svelte.js` or `.svelte.ts` module. Run it before Svelte's
 * `compileModule`. It gives `undefined` when the module does not use the rune.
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
