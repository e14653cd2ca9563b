import { basename } from 'node:path';
import type { PreprocessorGroup } from 'svelte/compiler';
import { explainMissingPlugin } from '../runtime/platform/explain-missing-plugin.js';
import { transformComponent } from './transform.js';

export { transformModule } from './transform.js';

/**
 * The Svelte preprocessor that rewrites `$persist` in components. Preprocessors never see
 * `.svelte.js` and `.svelte.ts` modules: the plugin in `svelte-persist-rune/vite` covers both.
 */
export default function persist(): PreprocessorGroup {
	// Server rendering in development runs in this process.
	explainMissingPlugin();
	return {
		name: 'svelte-persist-rune',
		markup({ content, filename = 'component.svelte' }) {
			const result = transformComponent(content, filename);
			// Svelte chains the maps of its preprocessors by the file's base name.
			if (result) result.map.sources = [basename(filename)];
			return result;
		}
	};
}
