import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Addon, BooleanQuestion, Workspace } from 'sv';
import {
	addEslintSettings,
	addPlugin,
	addPreprocessor,
	ESLINT_SETTINGS,
	TYPES
} from './configs.js';
import { PACKAGE, versionFor } from './dependency.js';
import { addHook } from './hook.js';
import { Source, Unfit } from './source.js';

/** One file to edit. */
interface Step {
	path: string | undefined;
	/** A file that holds this text is set up already. */
	sign: string;
	edit(source: Source): void;
	/** What to add by hand, if the file cannot be edited. */
	lines: string;
}

function stepsFor({ cwd, language, isKit, directory }: Workspace, hook: boolean): Step[] {
	const find = (...paths: string[]): string | undefined =>
		paths.find((path) => existsSync(join(cwd, path)));
	const script = (name: string): string | undefined =>
		find(...['ts', 'js', 'mts', 'mjs', 'cjs'].map((ending) => `${name}.${ending}`));
	const hooks = `${directory.src}/hooks.server`;
	return [
		{
			path: script('vite.config') ?? 'vite.config.js',
			sign: `${PACKAGE}/vite`,
			edit: addPlugin,
			lines: `import persist from '${PACKAGE}/vite';\nplugins: [/* yours */, persist()]`
		},
		{
			path: script('svelte.config'),
			sign: `${PACKAGE}/preprocessor`,
			edit: addPreprocessor,
			lines: `import persist from '${PACKAGE}/preprocessor';\npreprocess: [/* yours */, persist()]`
		},
		{
			// An import would turn any other file of global declarations into a module.
			path: (isKit && find(`${directory.src}/app.d.ts`)) || `${directory.src}/persist.d.ts`,
			sign: PACKAGE,
			edit(source) {
				const isModule = source.program.body.some(({ type }) => /^(Import|Export)/.test(type));
				if (isModule || !source.text.trim()) source.addImport(TYPES);
				else source.code.prepend(source.adapt(`/// <reference types="${PACKAGE}" />\n`));
			},
			lines: TYPES
		},
		{
			path:
				script('eslint.config') ??
				find('.eslintrc.cjs', '.eslintrc.js', '.eslintrc.json', '.eslintrc'),
			sign: '$persist',
			edit: addEslintSettings,
			lines: ESLINT_SETTINGS
		},
		{
			path:
				hook && isKit
					? (script(hooks) ?? script(`${hooks}/index`) ?? `${hooks}.${language}`)
					: undefined,
			sign: `${PACKAGE}/kit`,
			edit: addHook,
			lines:
				`import { sequence } from '@sveltejs/kit/hooks';\nimport { persistHandle } from '${PACKAGE}/kit';\n` +
				'export const handle = sequence(persistHandle, /* yours */);'
		}
	];
}

/** By app, what is left to do by hand. */
const leftOver = new Map<string, string[]>();

const addon: Addon<{ hook: BooleanQuestion & { question: string } }> = {
	id: PACKAGE,
	shortDescription: '$state that is still there tomorrow',
	options: {
		hook: {
			type: 'boolean',
			default: true,
			question: 'Add the server hook, so that state in cookies renders on the server?'
		}
	},

	setup({ runsAfter }) {
		for (const other of ['eslint', 'mdsvex', 'paraglide', 'betterAuth'] as const) runsAfter(other);
	},

	run(workspace) {
		const { sv, cwd, options, dependencyVersion } = workspace;
		if (!dependencyVersion(PACKAGE)) sv.devDependency(PACKAGE, versionFor(cwd));
		leftOver.set(cwd, []);
		for (const { path, sign, edit, lines } of stepsFor(workspace, options.hook)) {
			if (!path) continue;
			sv.file(path, (text) => {
				if (text.includes(sign)) return false;
				try {
					const source = new Source(text, path);
					edit(source);
					return source.code.toString();
				} catch (error) {
					if (!(error instanceof Unfit)) throw error;
					const indented = lines.replaceAll('\t', '  ').replace(/^/gm, '      ');
					leftOver.get(cwd)!.push(`${path} was left as it is. Add this to it:\n${indented}`);
					return false;
				}
			});
		}
	},

	nextSteps: ({ cwd }) => [
		...(leftOver.get(cwd) ?? []),
		"Try it: let count = $persist(0, 'count');"
	]
};

export default addon;
