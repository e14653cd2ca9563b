import { tsPlugin } from '@sveltejs/acorn-typescript';
import { Parser, type Options } from 'acorn';
import { walk } from 'estree-walker';
import type * as ES from 'estree';
import type { AST } from 'svelte/compiler';

/** The nodes that acorn, its TypeScript plugin and Svelte add to ESTree and that the transform looks at. */
type Extra =
	| { type: (typeof WRAPPERS)[number]; expression: ES.Expression }
	| { type: 'TSParameterProperty'; parameter: ES.Pattern }
	| { type: 'Fragment' | 'ConstTag' | 'DeclarationTag' }
	| AST.EachBlock
	| AST.AwaitBlock
	| AST.SnippetBlock
	| AST.BindDirective;

export type Node = ES.Node | Extra;

const WRAPPERS = [
	'ParenthesizedExpression',
	'ChainExpression',
	'TSAsExpression',
	'TSSatisfiesExpression',
	'TSNonNullExpression',
	'TSTypeAssertion'
] as const;

/** A component's script may export a snippet, which is declared in the markup. */
const lenient = (Base: typeof Parser): typeof Parser =>
	class extends Base {
		checkLocalExport(): void {}
	};

const parsers = { js: Parser.extend(lenient), ts: Parser.extend(tsPlugin(), lenient) };

/** Parses `source[from..to]`. Positions count from the start of `source`. */
export function parse(source: string, from: number, to: number, typescript: boolean): ES.Program {
	const Chosen = parsers[typescript ? 'ts' : 'js'] as unknown as new (
		options: Options,
		input: string,
		start: number
	) => { parse(): ES.Program };
	const options: Options = {
		ecmaVersion: 'latest',
		sourceType: 'module',
		preserveParens: true,
		locations: typescript
	};
	return new Chosen(options, source.slice(0, to), from).parse();
}

export const start = (node: Node): number => (node as unknown as { start: number }).start;
export const end = (node: Node): number => (node as unknown as { end: number }).end;

/** Whether the node only puts parentheses, a type or the end of a `?.` chain around an expression. */
export function isWrapper(node: Node): node is Extract<Extra, { expression: unknown }> {
	return (WRAPPERS as readonly string[]).includes(node.type);
}

export function unwrap(node: Node): Node {
	return isWrapper(node) ? unwrap(node.expression) : node;
}

/** Whatever their operands are, these give a primitive. */
export const isPrimitive = (node: Node): boolean =>
	node.type === 'Literal'
		? !('regex' in node)
		: /^(TemplateLiteral|UnaryExpression|BinaryExpression)$/.test(node.type);

export function isFunction(node: Node): node is ES.Function {
	return (
		node.type === 'FunctionDeclaration' ||
		node.type === 'FunctionExpression' ||
		node.type === 'ArrowFunctionExpression'
	);
}

/** Whether the expression holds `await` or `yield`, and so cannot move into a closure. */
export function suspends(expression: Node): boolean {
	let found = false;
	walk(expression as ES.Node, {
		enter(node) {
			if (isFunction(node)) this.skip();
			found ||= node.type === 'AwaitExpression' || node.type === 'YieldExpression';
		}
	});
	return found;
}

/** The identifiers that a pattern declares or assigns. */
export function targets(pattern: Node | null): ES.Identifier[] {
	const node = pattern && unwrap(pattern);
	switch (node?.type) {
		case 'Identifier':
			return [node];
		case 'ObjectPattern':
			return node.properties.flatMap((part) =>
				targets(part.type === 'Property' ? part.value : part)
			);
		case 'ArrayPattern':
			return node.elements.flatMap(targets);
		case 'RestElement':
			return targets(node.argument);
		case 'AssignmentPattern':
			return targets(node.left);
		case 'TSParameterProperty':
			return targets(node.parameter);
		default:
			return [];
	}
}
