import { svelte } from '@sveltejs/vite-plugin-svelte';
import preprocessor from 'svelte-persist-rune/preprocessor';
import persist from 'svelte-persist-rune/vite';
import { createServer } from 'vite';
import { expect, onTestFinished, test } from 'vitest';
import { pages, publish } from '../support/pages.js';

const COMPONENT = publish("<script>let n = $persist(7, 'k');</script>{n}", 'svelte');
const MODULE = publish("export const state = $persist({ n: 7 }, 'k');", 'svelte.js');

async function start(plugins) {
	const server = await createServer({
		root: pages.root,
		cacheDir: `${pages.root}/.plugin`,
		configFile: false,
		logLevel: 'silent',
		plugins,
		server: { middlewareMode: true, ws: false, watch: null }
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
