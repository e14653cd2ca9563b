// Code as users ship it: a minified production build, served to the tests' pages.
import { svelte } from '@sveltejs/vite-plugin-svelte';
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'vite';
import { pages } from './pages.js';

/**
 * Builds some files, by name, into one module, and gives its URL. The first is the entry.
 *
 * @param options.app The app whose copy of the package is used, such as that of a release.
 * @param options.alone Uses the preprocessor, and not the plugin.
 */
export async function buildModule(files, options = {}) {
	const { app = '/', mode = 'production', compilerOptions = {}, alone } = options;
	const folder = mkdtempSync(`${pages.roots[app]}/build-`);
	for (const [name, text] of Object.entries(files)) writeFileSync(`${folder}/${name}`, text);
	const tools = `${pages.roots[app]}/node_modules/svelte-persist-rune/dist/preprocessor`;
	const { default: persist } = await import(
		pathToFileURL(`${tools}/${alone ? 'index' : 'vite'}.js`)
	);
	const settings = { configFile: false, emitCss: false, compilerOptions, onwarn() {} };
	const { NODE_ENV } = process.env;
	process.env.NODE_ENV = mode;
	try {
		const { output } = await build({
			root: folder,
			mode,
			configFile: false,
			logLevel: 'error',
			plugins: alone
				? [svelte({ ...settings, preprocess: persist() })]
				: [svelte(settings), persist()],
			build: {
				write: false,
				minify: mode === 'production',
				rolldownOptions: {
					input: `${folder}/${Object.keys(files)[0]}`,
					preserveEntrySignatures: 'strict',
					output: { codeSplitting: false }
				}
			}
		});
		mkdirSync(`${pages.root}/built`, { recursive: true });
		writeFileSync(`${pages.root}/built/${basename(folder)}.js`, output[0].code);
		return `${pages.url}as-built/${basename(folder)}.js`;
	} finally {
		process.env.NODE_ENV = NODE_ENV;
	}
}

/** Loads such a module in a page, as `window.app`. */
export const loadBuilt = (page, url) =>
	page.evaluate(`import(${JSON.stringify(url)}).then((app) => void (window.app = app))`);
