import { svelte } from '@sveltejs/vite-plugin-svelte';
import persist from 'svelte-persist-rune/vite';
import { createServer } from 'vite';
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
