// Which export of this package a name stands for.
import type * as ES from 'estree';
import { unwrap, type Node } from './ast.js';
import { bindingOf, type Analysis } from './scope.js';

/** The entry points that export options, and functions that take them. */
const SOURCE = /^svelte-persist-rune(\/(options|url|kit\/url|yjs|store))?$/;

export const nameOf = (key: Node): string =>
	key.type === 'Identifier' ? key.name : `${(key as ES.Literal).value}`;

/** The import from such an entry point that declares a name, if one does. */
function importOf(node: Node, analysis: Analysis): Node | undefined {
	const declarer = bindingOf(node, analysis)?.node;
	if (!declarer?.type.startsWith('Import')) return;
	const { source } = analysis.parents.get(declarer) as Partial<ES.ImportDeclaration>;
	if (SOURCE.test(`${source?.value}`)) return declarer;
}

/** The name under which that module exports what a node refers to. */
export function builtIn(expression: Node, analysis: Analysis): string | undefined {
	const node = unwrap(expression);
	if (node.type !== 'MemberExpression') {
		const declarer = importOf(node, analysis);
		if (declarer?.type !== 'ImportSpecifier') return;
		return nameOf(declarer.imported);
	}
	const isMember = importOf(unwrap(node.object), analysis)?.type === 'ImportNamespaceSpecifier';
	if (isMember && (!node.computed || node.property.type === 'Literal'))
		return nameOf(node.property);
}
