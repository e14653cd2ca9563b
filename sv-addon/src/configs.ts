// Each edit gets a file that does not have it yet.
import type * as ES from 'estree';
import { end, isFunction, start, type Node } from '../../src/preprocessor/ast.js';
import { memberOf, Unfit, type Source } from './source.js';

/** The object that a config exports: as it is, through `defineConfig`, or from a function. */
function configObject(source: Source, from = source.defaultExport()): ES.ObjectExpression {
	const node = source.resolve(from);
	if (node.type === 'ObjectExpression') return node;
	if (
		node.type === 'CallExpression' &&
		(node.callee as ES.Identifier).name === 'defineConfig' &&
		node.arguments[0]
	) {
		return configObject(source, node.arguments[0]);
	}
	if (!isFunction(node)) throw new Unfit();
	if (node.body.type !== 'BlockStatement') return configObject(source, node.body);
	const last = node.body.body.at(-1);
	const returns = source.text.slice(start(node), end(node)).match(/\breturn\b/g);
	if (last?.type !== 'ReturnStatement' || !last.argument || returns?.length !== 1)
		throw new Unfit();
	return configObject(source, last.argument);
}

/** Adds to a list in the config. A single value, or a list that is made elsewhere, goes into a new one. */
function addTo(source: Source, name: string, item: string, join: (old: string) => string): void {
	const config = configObject(source);
	const member = memberOf(config, name);
	if (!member) return source.append(config, config.properties, `${name}: [${item}]`);
	const list = source.resolve(member.value as Node);
	if (list.type === 'ArrayExpression') return source.append(list, list.elements, item);
	const joined = join(source.text.slice(start(member.value), end(member.value)));
	source.code.update(start(member), end(member), `${name}: ${joined}`);
}

export function addPlugin(source: Source): void {
	const name = source.fresh('persist');
	// Vite flattens its list.
	addTo(source, 'plugins', `${name}()`, (old) => `[${old}, ${name}()]`);
	source.addImport(`import ${name} from 'svelte-persist-rune/vite';`);
}

export function addPreprocessor(source: Source): void {
	const name = source.fresh('persist');
	const isGroup = (old: string): boolean => /^(vitePreprocess|sveltePreprocess|mdsvex)\(/.test(old);
	addTo(
		source,
		'preprocess',
		`${name}()`,
		(old) => `[${old}, ${name}()]${isGroup(old) ? '' : '.flat()'}`
	);
	source.addImport(`import ${name} from 'svelte-persist-rune/preprocessor';`);
}

export const ESLINT_SETTINGS = `{
	files: ['**/*.svelte', '**/*.svelte.js', '**/*.svelte.ts'],
	languageOptions: { globals: { $persist: 'readonly' } },
	rules: { 'prefer-const': 'off' }
}`;

export function addEslintSettings(source: Source): void {
	const config = source.defaultExport();
	if (config.type === 'ArrayExpression')
		return source.append(config, config.elements, ESLINT_SETTINGS);
	const callee =
		config.type === 'CallExpression' && source.text.slice(start(config.callee), end(config.callee));
	if (!callee || !/^(defineConfig|\w+\.config)$/.test(callee)) throw new Unfit();
	const list = config.arguments.length === 1 && source.resolve(config.arguments[0]);
	if (list && list.type === 'ArrayExpression') source.append(list, list.elements, ESLINT_SETTINGS);
	else source.append(config, config.arguments, ESLINT_SETTINGS);
}

export const TYPES = "import 'svelte-persist-rune';";
