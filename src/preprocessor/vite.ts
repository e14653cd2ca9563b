import { SourceMap, type SourceMapPayload } from 'node:module';
import { relative } from 'node:path';
import type { Plugin, ResolvedConfig } from 'vite';
import { createGroup } from './group.js';
import type { Placer } from './output.js';
import { isJoined, joinPreprocessors, moduleFilter } from './svelte-plugin.js';
import {
	INSPECTOR,
	mayNeedTransform,
	NAME,
	RUNTIME,
	transformComponent,
	transformScript
} from './transform.js';
import { bundledFor, fileOf, MODULE_PLUGIN, prebundling, withoutEval } from './vite-parts.js';
import { modules } from './without-plugin.js';

interface PluginOptions {
	/** Adds a panel to the dev page that shows what is stored. A build is the same without it. */
	inspector?: boolean;
}

function configure(inspector: boolean): Plugin {
	return {
		name: `${NAME}:config`,
		enforce: 'pre',
		config: {
			order: 'pre',
			handler({ optimizeDeps }, { command }) {
				// Vite's scan cannot see the imports that we add, and would reload the page to bundle them.
				const added = inspector ? [RUNTIME, INSPECTOR] : [RUNTIME];
				const include = optimizeDeps?.exclude?.includes(NAME) ? [] : added;
				return {
					// Here it comes before Svelte's own, and esbuild takes the first plugin that loads a file.
					optimizeDeps: { include, ...prebundling(hasRolldown(this), 'client') },
					ssr: { noExternal: bundledFor(command) },
					worker: { plugins: () => rewrite(false) }
				};
			}
		},
		// A server's environment pre-bundles too, if the app asks it to.
		configEnvironment: {
			order: 'pre',
			handler(environment) {
				if (environment === 'client') return;
				return { optimizeDeps: prebundling(hasRolldown(this), environment) };
			}
		},
		transform: withoutEval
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
			name: MODULE_PLUGIN,
			configResolved: {
				order: 'pre',
				handler(resolved) {
					config = resolved;
					joinPreprocessors(resolved, createGroup(inspects() ? placerFor : undefined));
				}
			},
			transform(code, id) {
				const file = fileOf(id);
				if (!mayNeedTransform(code) || !(isModule ??= moduleFilter(config))(file)) return;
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
	modules.areCovered = true;
	return [configure(inspector), ...rewrite(inspector)];
}

const hasRolldown = (context: unknown): boolean =>
	'rolldownVersion' in ((context as { meta?: object })?.meta ?? {});
