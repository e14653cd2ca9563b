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
 * The Svelte preprocessor that rewrites `$persist` in components. Preprocessors never see
 * `.svelte.js` and `.svelte.ts` modules: the plugin in `svelte-persist-rune/vite` covers both.
 */
export default function persist(): PreprocessorGroup {
	return createGroup();
}
