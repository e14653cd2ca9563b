// Preprocessors never see `.svelte.js` and `.svelte.ts` modules. Under Vite, ours adds a plugin for them.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Preprocessor } from 'svelte/compiler';
import type { Plugin, ResolvedConfig } from 'vite';
import { mayNeedTransform, NAME, RUNTIME, transformScript, type Transformed } from './transform.js';
import { bundledFor, fileOf, MODULE_PLUGIN, prebundling, withoutEval } from './vite-parts.js';

/** Whether anything in this process is known to transform modules. */
export const modules = { areCovered: false };

/** The plugin that compiles modules, by its names in the versions of vite-plugin-svelte. */
const COMPILERS = ['vite-plugin-svelte:compile-module', 'vite-plugin-svelte-module'];

function refuse(file: string): never {
	throw new Error(
		`${file} uses \`$persist\`, and the preprocessor cannot reach modules in this set-up. ` +
			"Add the Vite plugin to your Vite config:\n\nimport persist from 'svelte-persist-rune/vite';\n" +
			'// plugins: [persist(), …]\n'
	);
}

const usesRune = (result?: Transformed): boolean => !!result?.code.includes(RUNTIME);

function addPlugin(config: ResolvedConfig): void {
	modules.areCovered = true;
	const plugins = config.plugins as Plugin[];
	if (plugins.some(({ name }) => name === MODULE_PLUGIN)) return;
	const at = plugins.findIndex(({ name }) => COMPILERS.includes(name));
	let isModule: ((file: string) => boolean) | undefined;

	plugins.splice(at < 0 ? plugins.length : at, 0, {
		name: MODULE_PLUGIN,
		async transform(code, id) {
			if (!mayNeedTransform(code)) return withoutEval(code, id);
			// That file imports Vite, which the users of other bundlers do not have.
			isModule ??= (await import('./svelte-plugin.js')).moduleFilter(config);
			const file = fileOf(id);
			const result = isModule(file) ? transformScript(code, file) : undefined;
			return at < 0 && usesRune(result) ? refuse(file) : result;
		}
	});
	prepareOptimizer(config);
	for (const { resolve } of Object.values(config.environments)) {
		if (resolve.noExternal === true) continue;
		resolve.noExternal = [resolve.noExternal, bundledFor(config.command)].flat();
	}
}

/** Spares the dev page a reload for the runtime, and reaches the modules of pre-bundled libraries. */
function prepareOptimizer({ environments }: ResolvedConfig): void {
	for (const [environment, { optimizeDeps }] of Object.entries(environments)) {
		const options = optimizeDeps as Record<string, { plugins?: object[] }> & typeof optimizeDeps;
		// Without discovery, as in Vitest and on a server, nothing is pre-bundled unless the app asks for it.
		const discovers = environment === 'client' && !options.noDiscovery;
		if (discovers && !options.exclude?.includes(NAME)) {
			options.include = [...(options.include ?? []), RUNTIME];
		}
		if (!discovers && !options.include?.length) continue;
		for (const [name, { plugins }] of Object.entries(
			prebundling('rolldownOptions' in options, environment)
		)) {
			(options[name] ??= {}).plugins = [...plugins, ...(options[name].plugins ?? [])];
		}
	}
}

/**
 * A `style` preprocessor that changes nothing. vite-plugin-svelte hands Vite's config to such a function,
 * which is no public API. If it stops doing so, `demandCoverage` fails the build.
 */
export function createConfigReceiver(): Preprocessor {
	return Object.defineProperty(() => {}, '__resolvedConfig', { set: addPlugin });
}

const isVite = (): boolean => /[\\/]vite(\.js)?$/.test(process.argv[1] ?? '');
const checked = new Set<string>();

/** Throws if Vite is compiling a component, and a module of the same project would stay as it is. */
export function demandCoverage(component: string): void {
	if (modules.areCovered || !isVite() || component.includes('node_modules')) return;
	const folder = /^.*[\\/]src(?=[\\/])/.exec(component)?.[0] ?? dirname(component);
	if (checked.has(folder)) return;
	for (const name of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
		if (!/\.svelte\.([^./\\]+\.)*[jt]s$/.test(name) || name.includes('node_modules')) continue;
		const file = join(folder, name);
		if (usesRune(transformScript(readFileSync(file, 'utf8'), file))) refuse(file);
	}
	checked.add(folder);
}
