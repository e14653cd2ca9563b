import MagicString from 'magic-string';
import type { CompileError } from './compile-error.js';
import type { Transformed } from './transform.js';

/** Whether this process is svelte-check, or the language server of an editor. */
export const isLanguageTool = (): boolean =>
	/(svelte-check|svelte-language-server|svelteserver)([\\/](bin|dist)[\\/].*)?$/.test(
		process.argv[1] ?? ''
	);

/**
 * Those tools show what a preprocessor throws as a warning on the first line. An error of Svelte's
 * compiler they show in its place, so this gives a component that the compiler refuses, in words that
 * quote ours, and maps all of it to the mistake.
 */
export function asCompilerError(error: CompileError, source: string): Transformed {
	const name = JSON.stringify(
		`$persist\`: ${error.reason}\nTo show this, the compiler is told that \`it`
	);
	const at = Math.min(error.start.character, source.length - 1);
	const code = new MagicString(source)
		.remove(0, at)
		.remove(at + 1, source.length)
		.update(
			at,
			at + 1,
			`<svelte:options runes /><script>class Mistake { ${name} = 0; ${name} = 0; }</script>`
		);
	return { code: code.toString(), map: code.generateMap({ source: error.filename }) };
}
