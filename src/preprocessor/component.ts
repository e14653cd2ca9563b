import { parse } from 'svelte/compiler';
import { start, type Node } from './ast.js';
import { CompileError, type File } from './compile-error.js';
import { analyse } from './scope.js';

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

/** Finds the two scripts of a component, the module script first. */
export function findScripts(file: File): Script[] {
	const found = new Map<Script['kind'], Script>();
	let typescript = false;
	for (const match of file.source.matchAll(blocksOf(file))) {
		const [whole, tag, attributeText, content, closing] = match;
		if (tag !== 'script') continue;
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
	const blank = (text: string): string => ' '.repeat(text.length);
	const markup = file.source.replace(blocksOf(file), (whole, tag, attributes, content, closing) => {
		if (tag === 'svelte:head') return whole;
		return tag === 'script' ? `<script${attributes}>${blank(content)}${closing}` : blank(whole);
	});
	if (!clue.test(markup)) return;
	try {
		// Svelte drops a BOM before it counts positions.
		return parse(markup.replace(/^\uFEFF/, ' '), { modern: true }).fragment as unknown as Node;
	} catch {
		// The compiler reports this, unless a later preprocessor makes it valid markup.
	}
}

/** Throws if the markup uses the rune. Text that only mentions it is fine. */
export function checkMarkup(file: File): void {
	const fragment = parseMarkup(file, /\$persist/);
	if (!fragment) return;
	const use = analyse(fragment).references.find(
		({ node, scope }) => node.name === '$persist' && !scope.find(node.name)
	);
	if (use) throw new CompileError('persist_in_markup', file, start(use.node));
}
