import { basename } from 'node:path';
import type { PreprocessorGroup } from 'svelte/compiler';
import { explainMissingPlugin } from '../runtime/base/explain-missing-plugin.js';
import { CompileError } from './compile-error.js';
import { asCompilerError, isLanguageTool } from './language-tools.js';
import type { Placer } from './output.js';
import { transformComponent, type Transformed } from './transform.js';

export const NAME = 'svelte-persist-rune';

/** @param placerFor Given only for the inspector. */
export function createGroup(placerFor?: (filename: string) => Placer): PreprocessorGroup {
	// Server rendering in development runs in this process.
	explainMissingPlugin();
	return {
		name: NAME,
		markup({ content, filename = 'component.svelte' }) {
			let result: Transformed | undefined;
			try {
				result = transformComponent(content, filename, placerFor?.(filename));
			} catch (error) {
				if (!(error instanceof CompileError) || !isLanguageTool()) throw error;
				result = asCompilerError(error, content);
			}
			// Svelte chains the maps of its preprocessors by the file's base name.
			if (result) result.map.sources = [basename(filename)];
			return result;
		}
	};
}
