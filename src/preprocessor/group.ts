import { basename } from 'node:path';
import type { PreprocessorGroup } from 'svelte/compiler';
import { explainMissingPlugin } from '../runtime/base/explain-missing-plugin.js';
import { CompileError } from './compile-error.js';
import { asCompilerError, isLanguageTool } from './language-tools.js';
import type { Placer } from './output.js';
import { NAME, transformComponent, type Transformed } from './transform.js';
import { createConfigReceiver, demandCoverage } from './without-plugin.js';

/** @param placerFor Given only for the inspector. */
export function createGroup(placerFor?: (filename: string) => Placer): PreprocessorGroup {
	// Server rendering in development runs in this process.
	explainMissingPlugin();
	return {
		name: NAME,
		style: createConfigReceiver(),
		markup({ content, filename = 'component.svelte' }) {
			demandCoverage(filename);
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
