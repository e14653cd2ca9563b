import { tokenizer, tokTypes } from 'acorn';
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

const IN_COMPONENT = `${BLOCK.source}|${FENCE.source}|\\{[@#:/]?`;
const IN_MARKDOWN = `${IN_COMPONENT}|${SPAN.source}`;

/** Where the tag ends whose code starts at `from`, or `from` if that is no code. */
function endOfTag(source: string, from: number): number {
	let depth = 1;
	try {
		for (const { type, end } of tokenizer(source.slice(from), { ecmaVersion: 'latest' })) {
			if (type === tokTypes.braceL || type === tokTypes.dollarBraceL) depth++;
			else if (type === tokTypes.braceR) depth--;
			if (!depth) return from + end;
		}
	} catch {
		// A brace in Markdown, or in markup that the compiler will refuse.
	}
	return from;
}

/** The matches of those patterns, but not within a tag, whose strings may hold any markup. */
function findBlocks({ source, filename }: File): RegExpExecArray[] {
	const pattern = new RegExp(filename.endsWith('.svelte') ? IN_COMPONENT : IN_MARKDOWN, 'gm');
	const lastOpening = Math.max(
		...['<script', '<style', '<!--'].map((text) => source.lastIndexOf(text))
	);
	const blocks: RegExpExecArray[] = [];
	for (let match = pattern.exec(source); match; match = pattern.exec(source)) {
		if (match[0][0] !== '{') blocks.push(match);
		else if (match.index < lastOpening) pattern.lastIndex = endOfTag(source, pattern.lastIndex);
	}
	return blocks;
}

const ATTRIBUTE = /([^\s=]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+)))?/g;

/** The source with each block replaced by what `replace` gives. */
function replaceBlocks(
	source: string,
	blocks: RegExpExecArray[],
	replace: (block: RegExpExecArray) => string
): string {
	let result = '';
	let at = 0;
	for (const block of blocks) {
		result += source.slice(at, block.index) + replace(block);
		at = block.index + block[0].length;
	}
	return result + source.slice(at);
}

const blank = (text: string): string => ' '.repeat(text.length);

/** The component without its comments, styles and the text of its scripts. All positions stay. */
const blankBlocks = (file: File, blocks = findBlocks(file)): string =>
	replaceBlocks(file.source, blocks, ([whole, tag, attributes, content, closing]) => {
		if (tag === 'svelte:head') return whole;
		return tag === 'script' ? `<script${attributes}>${blank(content)}${closing}` : blank(whole);
	});

function parseBlanked(markup: string): AST.Root | undefined {
	try {
		// Svelte drops a BOM before it counts positions.
		return parseComponent(markup.replace(/^\uFEFF/, ' '), { modern: true });
	} catch {
		// The compiler reports this, unless a later preprocessor makes it valid markup.
	}
}

/** Gives the test for a `<script>` within an element or a block, which is not the component's own. */
function nestingTest(file: File, blocks: RegExpExecArray[]): (position: number) => boolean {
	const markupAt = replaceBlocks(file.source, blocks, ([whole]) => blank(whole)).search(
		/<[a-z]|\{#/i
	);
	let parsed: { root?: AST.Root } | undefined;
	return (position) => {
		if (markupAt < 0 || position < markupAt) return false;
		const { root } = (parsed ??= { root: parseBlanked(blankBlocks(file, blocks)) });
		return !!root && root.instance?.start !== position && root.module?.start !== position;
	};
}

/** Finds the two scripts of a component, the module script first. */
export function findScripts(file: File): Script[] {
	const found = new Map<Script['kind'], Script>();
	const blocks = findBlocks(file);
	const isNested = nestingTest(file, blocks);
	let typescript = false;
	for (const match of blocks) {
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

export const mayBeInMarkup = (file: File, clue: RegExp): boolean => clue.test(blankBlocks(file));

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
