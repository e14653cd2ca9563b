import { walk } from 'estree-walker';
import type * as ES from 'estree';
import { parse as parseComponent, type AST } from 'svelte/compiler';
import { end, parse, start, type Node } from './ast.js';
import type { File } from './compile-error.js';

export interface Script {
	kind: 'module' | 'module-script' | 'instance-script';
	from: number;
	to: number;
	typescript: boolean;
}

/** A comment, or an element whose content is not the component's markup, with its parts. */
const BLOCK =
	/<!--[^]*?-->|<(script|style|svelte:head)((?:\s(?:"[^"]*"|'[^']*'|[^>"'])*)?)(?<!\/)>([^]*?)(<\/\1\s*>)/;
/** Markdown, which a later preprocessor turns into text: a fenced sample, and code within a line. */
const FENCE = /^[ \t>]*(?<fence>`{3,}|~{3,})[^`\n]*\n[^]*?^[ \t>]*\k<fence>/;
const SPAN = /(?<ticks>`+)[^`\n][^\n]*?\k<ticks>/;

const IN_COMPONENT = new RegExp(`${BLOCK.source}|${FENCE.source}`, 'gm');
const IN_MARKDOWN = new RegExp(`${IN_COMPONENT.source}|${SPAN.source}`, 'gm');
const blocksOf = ({ filename }: File): RegExp =>
	filename.endsWith('.svelte') ? IN_COMPONENT : IN_MARKDOWN;

const ATTRIBUTE = /([^\s=]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+)))?/g;

/** The component without its comments, styles and the text of its scripts. All positions stay. */
function blankBlocks(file: File): string {
	const blank = (text: string): string => ' '.repeat(text.length);
	return file.source.replace(blocksOf(file), (whole, tag, attributes, content, closing) => {
		if (tag === 'svelte:head') return whole;
		return tag === 'script' ? `<script${attributes}>${blank(content)}${closing}` : blank(whole);
	});
}

function parseBlanked(markup: string): AST.Root | undefined {
	try {
		// Svelte drops a BOM before it counts positions.
		return parseComponent(markup.replace(/^\uFEFF/, ' '), { modern: true });
	} catch {
		// The compiler reports this, unless a later preprocessor makes it valid markup.
	}
}

/** Gives the test for a `<script>` within an element or a block, which is not the component's own. */
function nestingTest(file: File): (position: number) => boolean {
	let parsed: { root?: AST.Root } | undefined;
	return (position) => {
		const before = file.source.slice(0, position).replace(blocksOf(file), '');
		if (!/<[a-z]|\{#/i.test(before)) return false;
		const { root } = (parsed ??= { root: parseBlanked(blankBlocks(file)) });
		return !!root && root.instance?.start !== position && root.module?.start !== position;
	};
}

/** Finds the two scripts of a component, the module script first. */
export function findScripts(file: File): Script[] {
	const found = new Map<Script['kind'], Script>();
	const isNested = nestingTest(file);
	let typescript = false;
	for (const match of file.source.matchAll(blocksOf(file))) {
		const [whole, tag, attributeText, content, closing] = match;
		if (tag !== 'script' || isNested(match.index)) continue;
		const attributes = new Map(
			[...attributeText.matchAll(ATTRIBUTE)].map(([, name, a, b, c]) => [name, a ?? b ?? c])
		);
		if (attributes.get('type')?.includes('json')) continue;
		const isModule = attributes.has('module') || attributes.get('context') === 'module';
		const kind = isModule ? 'module-script' : 'instance-script';
		const to = match.index + whole.length - closing.length;
		typescript ||= /^(ts|typescript)$/.test(attributes.get('lang') ?? '');
		if (!found.has(kind)) found.set(kind, { kind, from: to - content.length, to, typescript });
	}
	// As in Svelte, one `lang="ts"` counts for the whole component.
	return [found.get('module-script'), found.get('instance-script')].flatMap((script) =>
		script ? [{ ...script, typescript }] : []
	);
}

/** The syntax tree of the markup, if that is valid and has a match for `clue`. */
export function parseMarkup(file: File, clue: RegExp): Node | undefined {
	const markup = blankBlocks(file);
	return clue.test(markup) ? (parseBlanked(markup)?.fragment as unknown as Node) : undefined;
}

/** Svelte's tree leaves out parentheses, which the rewriting of a call's arguments has to know of. */
export function restoreParentheses(fragment: Node, { source }: File, typescript: boolean): void {
	walk(fragment as ES.Node, {
		enter(node) {
			if (node.type !== 'CallExpression' || !source.startsWith('$persist', start(node))) return;
			try {
				const [statement] = parse(source, start(node), end(node), typescript).body;
				this.replace((statement as ES.ExpressionStatement).expression);
			} catch {
				// It needs its surroundings, as `this.#name` does.
			}
			this.skip();
		}
	});
}
