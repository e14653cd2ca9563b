import { svelte } from '@sveltejs/vite-plugin-svelte';
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createStorage } from 'unstorage';
import { createStorageServer } from 'unstorage/server';
import { createServer } from 'vite';
import { installRelease, RELEASES } from './releases.js';

const PACKAGE = 'node_modules/svelte-persist-rune';

/** What every test's page loads. As one chunk, it saves each page some thirty requests. */
const COMMON =
	/node_modules\/(svelte\/src\/(internal\/(client|shared)|store)\/|svelte-persist-rune\/dist\/(runtime|options|addons)\/)/;

/** An app that has the package as an installed dependency, so that it is pre-bundled and quick. */
export function createApp(name, install) {
	const root = resolve(`.cache/${name}`);
	rmSync(root, { recursive: true, force: true });
	cpSync('tests/support/page', root, { recursive: true });
	writeFileSync(`${root}/package.json`, '{ "type": "module" }');
	mkdirSync(`${root}/${PACKAGE}`, { recursive: true });
	install(`${root}/${PACKAGE}`);
	return root;
}

export function installCurrent(folder) {
	for (const part of ['package.json', 'dist']) {
		cpSync(part, `${folder}/${part}`, { recursive: true });
	}
}

/** A dev server that compiles the app's files with the app's own copy of the plugin. */
async function compile(root, { base, server, routes = {} }) {
	const hasLaterEntries = existsSync(`${root}/${PACKAGE}/dist/yjs`) && base !== '/second/';
	const plugin = await import(pathToFileURL(`${root}/${PACKAGE}/dist/preprocessor/vite.js`));
	return createServer({
		root,
		base,
		configFile: false,
		logLevel: 'error',
		plugins: [
			svelte({ configFile: false, emitCss: false, compilerOptions: { hmr: false } }),
			plugin.default(),
			{
				name: 'routes',
				configureServer({ middlewares }) {
					for (const [path, handle] of Object.entries(routes)) middlewares.use(path, handle);
				}
			},
			// Inline source maps would be most of what each test's page loads.
			{
				name: 'no-maps',
				transform: (code, id) =>
					id.includes('/.vite/deps/') ? { code, map: { mappings: '' } } : null
			}
		],
		optimizeDeps: {
			entries: hasLaterEntries ? ['lib.js', 'later-entries.js'] : ['lib.js'],
			rolldownOptions: { output: { codeSplitting: { groups: [{ name: 'common', test: COMMON }] } } }
		},
		server: { hmr: false, ws: false, watch: null, fs: { strict: false }, ...server }
	});
}

/**
 * Serves the code that browser tests write. Several apps share the origin, and so its storages: the
 * current code, a second bundle of it under `/second/`, and each release under its commit.
 */
export async function servePages() {
	const roots = {
		'/': createApp('pages', installCurrent),
		'/second/': createApp('second', installCurrent),
		...Object.fromEntries(
			RELEASES.map((commit) => [`/${commit}/`, createApp(commit, installRelease(commit))])
		)
	};
	const routes = {
		'/api/state': createStorageServer(createStorage()).handle,
		'/as-built': (request, response) => {
			response.setHeader('content-type', 'text/javascript');
			response.end(readFileSync(`${roots['/']}/built/${basename(request.url)}`));
		}
	};
	const servers = [];
	for (const base of Object.keys(roots).slice(1)) {
		const guest = await compile(roots[base], { base, server: { middlewareMode: true } });
		routes[base] = (request, response) => {
			request.url = request.originalUrl;
			guest.middlewares(request, response);
		};
		servers.push(guest);
	}
	const host = await compile(roots['/'], { routes, server: { host: '127.0.0.1', port: 0 } });
	await host.listen();
	return {
		pages: { root: roots['/'], roots, url: host.resolvedUrls.local[0] },
		close: () => Promise.all([host, ...servers].map((server) => server.close()))
	};
}
