import { svelte } from '@sveltejs/vite-plugin-svelte';
import { withRequest } from 'svelte-persist-rune/server';
import persist from 'svelte-persist-rune/vite';
import { build, createServer } from 'vite';
import { afterAll, beforeAll } from 'vitest';
import { pages, publish } from './pages.js';

/** Loads source text as a server does, through the real plugin. */
export function useServer() {
	let vite;
	beforeAll(async () => {
		vite = await createServer({
			root: pages.root,
			cacheDir: `${pages.root}/.server-${process.pid}`,
			configFile: false,
			logLevel: 'silent',
			plugins: [persist(), svelte({ configFile: false })],
			server: { middlewareMode: true, ws: false, watch: null }
		});
	});
	afterAll(() => vite.close());

	return {
		load: (source, extension = 'svelte.js') => vite.ssrLoadModule(publish(source, extension)),
		async render(component) {
			const { render } = await vite.ssrLoadModule('svelte/server');
			return render(component).body;
		},
		fixStack: (error) => vite.ssrFixStacktrace(error)
	};
}

/** Bundles a module for a server, with all that it imports, and gives the file. */
export async function buildServer(source, ssr) {
	const entry = publish(source, 'svelte.js');
	const outDir = `${pages.root}/built/${ssr?.target ?? 'node'}-${entry}`;
	await build({
		root: pages.root,
		configFile: false,
		logLevel: 'error',
		publicDir: false,
		plugins: [persist(), svelte({ configFile: false })],
		ssr: { noExternal: true, external: ['node:async_hooks'], ...ssr },
		build: {
			ssr: `${pages.root}${entry}`,
			outDir,
			rolldownOptions: { output: { entryFileNames: 'server.js' } }
		}
	});
	return `${outDir}/server.js`;
}

/** One request. `given` is its `Cookie` header, or all its headers. */
export async function visit(given, act, respond = (body) => Response.json(body ?? null)) {
	const headers = typeof given === 'string' ? { cookie: given } : given;
	const request = new Request('http://localhost/', { headers });
	const response = await withRequest(request, async () => respond(await act()));
	const body = await response.json().catch(() => undefined);
	return { body, cookies: response.headers.getSetCookie(), vary: response.headers.get('vary') };
}
