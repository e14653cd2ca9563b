import { readFile } from 'node:fs/promises';
import { SourceMap, type SourceMapPayload } from 'node:module';
import { relative } from 'node:path';
import type { Plugin, ResolvedConfig } from 'vite';
import { createGroup, NAME } from './group.js';
import type { Placer } from './output.js';
import { isJoined, joinPreprocessors, moduleFilter } from './svelte-plugin.js';
import { INSPECTOR, RUNTIME, transformComponent, transformScript } from './transform.js';

interface PluginOptions {
	/** Adds a panel to the dev page that shows what is stored. A build is the same without it. */
	inspector?: boolean;
}

/** The file behind an id, unless the id asks for its text, its URL or its styles. */
function fileOf(id: string): string {
	const [file, query] = id.split('?');
	return /(^|&)(raw|url|svelte)(&|=|$)/.test(query ?? '') ? '' : file;
}

/** Pre-bundled dependencies skip ordinary plugins, and `svelte-package` leaves `$persist` in. */
function prebundling(rolldown: boolean): object {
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
		return { contents: compileModule(result.code, { filename: path, dev: true }).js.code };
	};
	const setup = (build: { onLoad(filter: object, callback: typeof load): void }): void =>
		build.onLoad({ filter: /\.svelte\.js$/ }, load);
	return { esbuildOptions: { plugins: [{ name: NAME, setup }] } };
}

function configure(inspector: boolean): Plugin {
	return {
		name: `${NAME}:config`,
		enforce: 'pre',
		config: {
			order: 'pre',
			handler({ optimizeDeps }, { command }) {
				const rolldown = 'rolldownVersion' in ((this as { meta?: object })?.meta ?? {});
				// Vite's scan cannot see the imports that we add, and would reload the page to bundle them.
				const added = inspector ? [RUNTIME, INSPECTOR] : [RUNTIME];
				const include = optimizeDeps?.exclude?.includes(NAME) ? [] : added;
				// Left to an adapter to bundle, esserializer would keep its `eval`.
				const noExternal = command === 'build' ? [NAME, 'esserializer'] : [NAME];
				return {
					optimizeDeps: { include, ...prebundling(rolldown) },
					ssr: { noExternal },
					worker: { plugins: () => rewrite(false) }
				};
			}
		},
		// esserializer fetches `require` by `eval`, for a feature that cannot work in a bundle. Bundlers
		// warn of that even where they drop the library, and may have given the name to something else.
		transform(code, id) {
			if (!id.includes('/esserializer/')) return;
			const blank = (call: string): string => 'void 0'.padEnd(call.length);
			return { code: code.replace('eval("require")("module")', blank), map: null };
		}
	};
}

function rewrite(inspector: boolean): Plugin[] {
	let config: ResolvedConfig;
	let joined: boolean | undefined;
	let isModule: ((file: string) => boolean) | undefined;
	const inspects = (): boolean => inspector && config.command === 'serve';

	/** `map` leads back to the file as it was before its types were stripped. */
	function placerFor(file: string, map?: () => unknown): Placer {
		return (line, column) => {
			const payload = map?.() as SourceMapPayload | undefined;
			const entry = payload?.mappings ? new SourceMap(payload).findEntry(line, column) : {};
			const original = 'originalLine' in entry ? (entry.originalLine as number) : line;
			return `${relative(config.root, file).replaceAll('\\', '/')}:${original + 1}`;
		};
	}

	return [
		{
			// Without `enforce`, these hooks run after Svelte's plugin has read its options, after types
			// are stripped from a module, and before Svelte compiles it.
			name: `${NAME}:modules`,
			configResolved: {
				order: 'pre',
				handler(resolved) {
					config = resolved;
					joinPreprocessors(resolved, createGroup(inspects() ? placerFor : undefined));
				}
			},
			transform(code, id) {
				const file = fileOf(id);
				if (!code.includes('$persist') || !(isModule ??= moduleFilter(config))(file)) return;
				const place = inspects() ? placerFor(file, () => this.getCombinedSourcemap()) : undefined;
				return transformScript(code, file, place);
			}
		},
		{
			name: `${NAME}:components`,
			transform: {
				order: 'pre',
				handler(code, id) {
					joined ??= isJoined(config);
					const file = fileOf(id);
					if (joined || !file.endsWith('.svelte')) return;
					return transformComponent(code, file, inspects() ? placerFor(file) : undefined);
				}
			}
		}
	];
}

/**
 * The Vite plugin that rewrites `$persist` in components and in `.svelte.js` and `.svelte.ts`
 * modules. It is the whole set-up, at any position in `plugins`.
 */
export default function persist({ inspector = false }: PluginOptions = {}): Plugin[] {
	if (typeof inspector !== 'boolean')
		throw new TypeError('The `inspector` of persist() must be a boolean.');
	return [configure(inspector), ...rewrite(inspector)];
}
