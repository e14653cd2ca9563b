import { svelte } from '@sveltejs/vite-plugin-svelte';
import { mkdirSync, writeFileSync } from 'node:fs';
import preprocessor from 'svelte-persist-rune/preprocessor';
import persist from 'svelte-persist-rune/vite';
import { createServer } from 'vite';
import { expect, onTestFinished, test } from 'vitest';
import { pages, publish } from '../support/pages.js';

const COMPONENT = publish("<script>let n = $persist(7, 'k');</script>{n}", 'svelte');
const MODULE = publish("export const state = $persist({ n: 7 }, 'k');", 'svelte.js');

async function start(plugins, more) {
	const server = await createServer({
		root: pages.root,
		cacheDir: `${pages.root}/.plugin`,
		configFile: false,
		logLevel: 'silent',
		plugins,
		server: { middlewareMode: true, ws: false, watch: null },
		...more
	});
	onTestFinished(() => server.close());
	return server;
}

const host = (options) => svelte({ configFile: false, ...options });
/** As if a later version of Svelte's plugin had other names inside. */
const renamed = (options) =>
	host(options).map((plugin) => ({ ...plugin, name: `other:${plugin.name}` }));

test.each([
	['first', () => [persist(), host()]],
	['last', () => [host(), persist()]],
	[
		'twice, and with the preprocessor',
		() => [persist(), host({ preprocess: preprocessor() }), persist()]
	],
	['nowhere, and the preprocessor is alone', () => [host({ preprocess: preprocessor() })]],
	["without access to Svelte's options", () => [renamed(), persist()]]
])('the plugin covers components and modules when it stands %s', async (_, plugins) => {
	const server = await start(plugins());
	const { render } = await server.ssrLoadModule('svelte/server');
	expect(render((await server.ssrLoadModule(COMPONENT)).default).body).toContain('7');
	expect((await server.ssrLoadModule(MODULE)).state.n).toBe(7);
	expect((await server.ssrLoadModule(`${MODULE}?raw`)).default).toContain(
		"= $persist({ n: 7 }, 'k')"
	);
});

test("a preprocessor that cannot find Svelte's compiler fails with the line to add", async () => {
	const server = await start([renamed({ preprocess: preprocessor() })]);
	await expect(server.ssrLoadModule(MODULE)).rejects.toThrow(
		"import persist from 'svelte-persist-rune/vite';"
	);
});

test.each([
	['plugin', () => [host(), persist()]],
	['preprocessor', () => [host({ preprocess: preprocessor() })]]
])("the %s reaches a library's module that a server pre-bundles", async (name, plugins) => {
	const library = `${name}-library`;
	const folder = `${pages.root}/node_modules/${library}`;
	mkdirSync(folder, { recursive: true });
	const manifest = { name: library, type: 'module', exports: './index.svelte.js' };
	writeFileSync(`${folder}/package.json`, JSON.stringify(manifest));
	writeFileSync(`${folder}/index.svelte.js`, "export const state = $persist({ n: 7 }, 'k');");
	const server = await start(plugins(), {
		cacheDir: `${pages.root}/.${library}`,
		ssr: { noExternal: [library], optimizeDeps: { include: [library] } }
	});
	const { state } = await server.ssrLoadModule(publish(`export * from '${library}';`, 'js'));
	expect(state.n).toBe(7);
});
