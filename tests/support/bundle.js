import { svelte } from '@sveltejs/vite-plugin-svelte';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import persist from 'svelte-persist-rune/vite';
import { build } from 'vite';

/** Builds some files, by name, into one script. The first is the entry. */
export async function buildFiles(files, { mode = 'production', plugins = [] } = {}) {
	mkdirSync('.cache', { recursive: true });
	const root = mkdtempSync(resolve('.cache/bundle-'));
	for (const [name, text] of Object.entries(files)) writeFileSync(`${root}/${name}`, text);
	const { NODE_ENV } = process.env;
	process.env.NODE_ENV = mode;
	try {
		const { output } = await build({
			root,
			mode,
			configFile: false,
			logLevel: 'error',
			plugins: [svelte({ configFile: false }), persist(), ...plugins],
			build: {
				write: false,
				minify: mode === 'production',
				rolldownOptions: { input: `${root}/${Object.keys(files)[0]}` }
			}
		});
		return output[0].code;
	} finally {
		process.env.NODE_ENV = NODE_ENV;
		rmSync(root, { recursive: true });
	}
}

/** The production bundle of an app with an `App.svelte`, with its size after gzip. */
export async function bundleApp(files) {
	const code = await buildFiles({
		'main.js':
			"import { mount } from 'svelte'; import App from './App.svelte'; mount(App, { target: document.body });",
		...files
	});
	return { code, bytes: gzipSync(code, { level: 9 }).length };
}

export const bundle = (script) =>
	bundleApp({
		'App.svelte': `<script>${script}</script><button onclick={() => count++}>{count}</button>`
	});
