import MagicString, { type SourceMap } from 'magic-string';
import { parse, start, unwrap, type Node } from './ast.js';
import { CompileError, type File } from './compile-error.js';
import { findScripts, parseMarkup, restoreParentheses, type Script } from './component.js';
import { listDerivedFields, mayHaveDerivedField } from './derived-fields.js';
import type { Output, Placer } from './output.js';
import { findPrivate, rewriteField } from './rewrite-field.js';
import { findDeclaration, rewriteHandle } from './rewrite-handle.js';
import { rewriteUses, type Uses } from './rewrite-uses.js';
import { rewriteVariable } from './rewrite-variable.js';
import { analyse, type Analysis, type Scope } from './scope.js';
import { classify, type Site } from './sites.js';

export const NAME = 'svelte-persist-rune';
export const RUNTIME = `${NAME}/runtime`;
export const INSPECTOR = `${RUNTIME}/inspector`;

/** Rewritten source text and its map. */
export interface Transformed {
	code: string;
	map: SourceMap;
}

/** A quick test, which most files fail. */
export const mayNeedTransform = (source: string): boolean =>
	source.includes('$persist') || mayHaveDerivedField(source);

export function transformScript(
	code: string,
	filename: string,
	place?: Placer
): Transformed | undefined {
	if (!mayNeedTransform(code)) return;
	const typescript = /\.[cm]?ts(\?|$)/.test(filename);
	const script: Script = { kind: 'module', from: 0, to: code.length, typescript };
	return transform({ source: code, filename }, [script], place);
}

export function transformComponent(
	source: string,
	filename: string,
	place?: Placer
): Transformed | undefined {
	if (!mayNeedTransform(source)) return;
	const file = { source, filename };
	return transform(file, findScripts(file), place);
}

function parseScript(file: File, { from, to, typescript }: Script): Node {
	try {
		return parse(file.source, from, to, typescript);
	} catch (error) {
		const { pos, message } = error as { pos?: number; message: string };
		const detail = message.replace(/ \(\d+:\d+\)$/, '');
		throw new CompileError('persist_syntax_error', file, pos ?? from, detail);
	}
}

/** The name of the rune that initialises a declarator, such as `$state` for `$state.raw(…)`. */
function runeOf(node: Node): string | undefined {
	const init = node.type === 'VariableDeclarator' && node.init && unwrap(node.init);
	if (!init || init.type !== 'CallExpression') return;
	const root = init.callee.type === 'MemberExpression' ? init.callee.object : init.callee;
	if (root.type === 'Identifier' && root.name.startsWith('$')) return root.name;
}

/** In a component, `$persist` reads a store if `persist` is declared, and not as state. */
function hasStore(top: Scope | undefined): boolean {
	const binding = top?.find('persist');
	return !!binding && !/^\$(persist|state)$/.test(runeOf(binding.node) ?? '');
}

/** Names an alias for each declaration that other generated code has to reach. */
function nameAliases(work: [Output, Site][]): void {
	const declarators = new Set<Node>();
	for (const [{ declared, aliases, fresh }, site] of work) {
		if (site.kind === 'variable') declarators.add(declared.get(site.id)!.node);
		if (site.kind === 'field' && site.key.type === 'PrivateIdentifier') {
			aliases.set(findPrivate(site.body, site.key.name)!, fresh());
		}
	}
	for (const [output, site] of work) {
		if (site.kind !== 'handle') continue;
		output.handled.add(unwrap(site.call.arguments[0]));
		const node = findDeclaration(output, site);
		if (!node || output.aliases.has(node)) continue;
		if (declarators.has(node)) output.aliases.set(node, output.fresh());
		else if (runeOf(node) === '$state') {
			throw new CompileError('persist_invalid_of', output, start(site.call.arguments[0]));
		}
	}
}

function transform(file: File, scripts: Script[], place?: Placer): Transformed | undefined {
	const { source, filename } = file;
	const code = new MagicString(source);
	const aliases = new Map<Node, string>();
	const handled = new Set<Node>();
	let prefix = '__persist';
	while (source.includes(prefix)) prefix += '_';
	let count = 0;
	const fresh = (): string => prefix + count++;

	const outputs: Output[] = [];
	function addOutput(kind: Output['kind'], analysis: Analysis): void {
		const shared = { code, fresh, aliases, handled, place };
		outputs.push({ ...file, ...analysis, ...shared, kind, runtime: fresh() });
	}
	try {
		for (const script of scripts)
			addOutput(script.kind, analyse(parseScript(file, script), outputs[0]));
	} catch (error) {
		// A file without the rune may be in a language that a later tool reads.
		if (source.includes('$persist')) throw error;
		return;
	}
	const isStore = scripts[0]?.kind !== 'module' && hasStore(outputs.at(-1)?.top);
	if (scripts[0]?.kind !== 'module' && !isStore) {
		const fragment = parseMarkup(file, /\$persist/);
		if (fragment) {
			restoreParentheses(fragment, file, !!scripts[0]?.typescript);
			addOutput('markup', analyse(fragment, outputs.at(-1)));
		}
	}

	const work = outputs.flatMap((output) =>
		output.references
			.filter(({ node, scope }) => !isStore && node.name === '$persist' && !scope.find(node.name))
			.map((reference): [Output, Site] => [output, classify(reference, output, file)])
	);
	// The last analysis has the nodes of all.
	if (outputs.length) listDerivedFields(outputs.at(-1)!);
	if (work.length === 0 && !code.hasChanged()) return;
	nameAliases(work);

	const variables: [Output, Uses][] = [];
	for (const [output, site] of work) {
		if (site.kind === 'variable') variables.push([output, rewriteVariable(output, site)]);
		else if (site.kind === 'field') rewriteField(output, site);
		else rewriteHandle(output, site);
	}
	for (const [output, uses] of variables) rewriteUses(output, uses);
	outputs.forEach((output, index) => {
		if (!work.some(([user]) => user === output)) return;
		const inspector = place ? `import '${INSPECTOR}'; ` : '';
		const imports = `${inspector}import * as ${output.runtime} from '${RUNTIME}'; `;
		// The markup sees the imports of either script.
		const script = scripts[index] ?? scripts[0];
		const afterShebang = source.startsWith('#!') ? source.indexOf('\n') + 1 : 0;
		if (script) code.prependLeft(script.from || afterShebang, imports);
		else code.append(`<script>${imports}</script>`);
	});

	return {
		code: code.toString(),
		map: code.generateMap({ source: filename, hires: 'boundary', includeContent: true })
	};
}
