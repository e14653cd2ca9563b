// Follows a name to the value of a `const` of the same file. Imports are never followed.
import type * as ES from 'estree';
import { end, isPrimitive, start, unwrap, type Node } from './ast.js';
import { bindingOf } from './scope.js';
import { isUnchanged, type Context } from './unchanged.js';

/** The expression that a `const` was given. */
function valueOf(name: Node, context: Context): Node | undefined {
	const { node, assigned } = bindingOf(name, context) ?? {};
	if (node?.type !== 'VariableDeclarator' || node.id.type !== 'Identifier' || assigned) return;
	const declaration = context.parents.get(node) as ES.VariableDeclaration;
	// `{@const}` is a derived, and the analysis does not know the names that `let:` declares.
	const isDerived = context.parents.get(declaration)!.type === 'ConstTag';
	const mayBeHidden = context.kind === 'markup' && context.source.includes('let:');
	if (declaration.kind === 'const' && !isDerived && !mayBeHidden) return node.init ?? undefined;
}

/** What an expression stands for, if that is a primitive, which nothing can change. Or else that expression. */
export function followPrimitive(expression: Node, context: Context, seen: Node[] = []): Node {
	const node = unwrap(expression);
	const value = !seen.includes(node) && valueOf(node, context);
	const found = value && followPrimitive(value, context, [...seen, node]);
	return found && isPrimitive(found) ? found : node;
}

/** True for a string that is the same whenever it is evaluated. */
export function isFixedText(expression: Node, context: Context): boolean {
	const node = followPrimitive(expression, context);
	const isConstant = (part: Node): boolean => followPrimitive(part, context) !== unwrap(part);
	const isText = (part: Node): boolean => isFixedText(part, context);
	const isFixed = (part: Node): boolean => isConstant(part) || isText(part);
	switch (node.type) {
		case 'Literal':
			return typeof node.value === 'string';
		case 'TemplateLiteral':
			return isConstant(expression) || node.expressions.every(isFixed);
		case 'BinaryExpression':
			return (
				node.operator === '+' && !isConstant(expression) && isText(node.left) && isFixed(node.right)
			);
		default:
			return false;
	}
}

/** The literal in `Object.freeze({ … })`. */
function frozenIn(node: Node, context: Context): Node | undefined {
	if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return;
	const { object, property, computed } = node.callee;
	const isGlobal = (object as ES.Identifier).name === 'Object' && !bindingOf(object, context);
	const literal = node.arguments[0] && unwrap(node.arguments[0]);
	const freezes = isGlobal && !computed && (property as ES.Identifier).name === 'freeze';
	return freezes && literal?.type === 'ObjectExpression' ? literal : undefined;
}

/** What an expression among options stands for, if nothing can have changed that. Or else that expression. */
export function followOptions(expression: Node, context: Context): Node {
	const node = unwrap(expression);
	const value = valueOf(node, context);
	if (!value) return frozenIn(node, context) ?? node;
	const binding = bindingOf(node, context)!;
	// One that is used before it has its value may be part of a cycle.
	if (binding.captures.some((use) => start(use) < end(value))) return node;
	const isSafe = frozenIn(unwrap(value), context) || isUnchanged(binding, context);
	return isSafe ? followOptions(value, context) : node;
}
