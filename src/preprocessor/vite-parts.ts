// What the Vite plugin has in common with a preprocessor that finds itself alone in Vite.
import { readFile } from 'node:fs/promises';
import { NAME, transformScript } from './transform.js';

export const MODULE_PLUGIN = `${NAME}:modules`;

/** The file behind an id, unless the id asks for its text, its URL or its styles. */
export function fileOf(id: string): string {
	const [file, query] = id.split('?');
	return /(^|&)(raw|url|svelte)(&|=|$)/.test(query ?? '') ? '' : file;
}

/** The packages that a server has to bundle. Left to an adapter, esserializer would keep its `eval`. */
export const bundledFor = (command: string): string[] =>
	command === 'build' ? [NAME, 'esserializer'] : [NAME];

/** Pre-bundled dependencies skip ordinary plugins, and `svelte-package` leaves `$persist` in. */
export function prebundling(rolldown: boolean, environment: string): object {
	if (rolldown) {
		const filter = { id: /\.svelte(\.[^./\\]+)*\.[jt]s$/ };
		const handler = (code: string, id: string): unknown => transformScript(code, id);
		return {
			rolldownOptions: { plugins: [{ name: NAME, transform: { order: 'pre', filter, handler } }] }
		};
	}
	// In esbuild one plugin loads a file, so this one has to run Svelte's compiler as well.
	const load = async ({ path }: { path: string }): Promise<object | undefined> => {
		const result = transformScript(await readFile(path, 'utf8'), path);
		if (!result) return;
		const { compileModule } = await import('svelte/compiler');
		const generate = environment === 'client' ? 'client' : 'server';
		return {
			contents: compileModule(result.code, { filename: path, dev: true, generate }).js.code
		};
	};
	const setup = (build: { onLoad(filter: object, callback: typeof load): void }): void =>
		build.onLoad({ filter: /\.svelte\.js$/ }, load);
	return { esbuildOptions: { plugins: [{ name: NAME, setup }] } };
}

/**
 * esserializer fetches `require` by `eval`, for a feature that cannot work in a bundle. Bundlers warn of
 * that even where they drop the library, and may have given the name to something else.
 */
export function withoutEval(code: string, id: string): { code: string; map: null } | undefined {
	if (!id.includes('/esserializer/')) return;
	const blank = (call: string): string => 'void 0'.padEnd(call.length);
	return { code: code.replace('eval("require")("module")', blank), map: null };
}
