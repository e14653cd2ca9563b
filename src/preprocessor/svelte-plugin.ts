// What our Vite plugin knows of Svelte's. None of it is a public API, so each part may find nothing.
import type { PreprocessorGroup } from 'svelte/compiler';
import { createFilter, type FilterPattern, type ResolvedConfig } from 'vite';
import { NAME } from './transform.js';

/** The plugins that keep a list of preprocessors. svelte-check reads SvelteKit's. */
const HOSTS = ['vite-plugin-svelte', 'vite-plugin-svelte:config', 'vite-plugin-sveltekit-setup'];

interface ModuleOptions {
	infixes?: string[];
	extensions?: string[];
	include?: FilterPattern;
	exclude?: FilterPattern;
}

interface HostOptions {
	preprocess?: PreprocessorGroup | PreprocessorGroup[];
	experimental?: { compileModule?: ModuleOptions };
}

function optionsOf({ plugins }: ResolvedConfig, names = HOSTS): HostOptions[] {
	return plugins.flatMap(({ name, api }) => (names.includes(name) && api?.options) || []);
}

/** Puts the preprocessor into Svelte's own list: in the place of one that the app has added, or last. */
export function joinPreprocessors(config: ResolvedConfig, group: PreprocessorGroup): void {
	for (const options of optionsOf(config)) {
		const list = [options.preprocess ?? []]
			.flat()
			.map((each) => (each.name === NAME ? group : each));
		options.preprocess = list.includes(group) ? list : [...list, group];
	}
}

export function isJoined(config: ResolvedConfig): boolean {
	return optionsOf(config, HOSTS.slice(0, 2)).some(({ preprocess }) =>
		[preprocess].flat().some((group) => group?.name === NAME)
	);
}

const anyOf = (texts: string[]): string =>
	texts.map((text) => text.replace(/[^\w]/g, '\\$&')).join('|');

/** Tells the modules in which Svelte compiles runes. */
export function moduleFilter(config: ResolvedConfig): (file: string) => boolean {
	const given = optionsOf(config).find(({ experimental }) => experimental?.compileModule);
	const options = given?.experimental?.compileModule ?? {};
	const { infixes = ['.svelte.'], extensions = ['.js', '.ts'], include, exclude } = options;
	const endings = extensions.map((extension) => extension.replace(/^\./, ''));
	const byName = new RegExp(`(${anyOf(infixes)})([^./\\\\]+\\.)*(${anyOf(endings)})$`);
	return createFilter([byName, include ?? []].flat(), exclude);
}
