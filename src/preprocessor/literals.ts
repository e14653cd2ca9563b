// What the text of `initial` shows of its value.
import type * as ES from 'estree';
import { isPrimitive, unwrap, type Node } from './ast.js';
import { followPrimitive } from './constants.js';
import type { Context } from './unchanged.js';

/** True for an expression that makes new JSON data each time, such as `{ tags: [], size: -1 }`. */
export function isJsonLiteral(expression: Node | null, context: Context): boolean {
	const node = expression && followPrimitive(expression, context);
	switch (node?.type) {
		case 'ArrayExpression':
			return node.elements.every((item) => isJsonLiteral(item, context));
		case 'ObjectExpression':
			return node.properties.every(
				(member) => member.type === 'Property' && isJsonLiteral(member.value, context)
			);
		default:
			return !!node && isPrimitive(node);
	}
}

/** True for such an expression that gives no string. */
export function isData(expression: Node, context: Context): boolean {
	const node = followPrimitive(expression, context);
	if (node.type === 'Literal') return typeof node.value !== 'string' && isPrimitive(node);
	return /^(Array|Object)Expression$/.test(node.type) && isJsonLiteral(node, context);
}

/** True for a number, a string or a boolean. `null` and `undefined` hold the place of something else. */
export function isScalar(expression: Node, context: Context): boolean {
	const node = followPrimitive(expression, context);
	if (node.type === 'Literal') return typeof node.value !== 'object';
	return isPrimitive(node) && (node as ES.UnaryExpression).operator !== 'void';
}

/** For a literal of data. */
export function hasEmptyObject(expression: Node): boolean {
	const node = unwrap(expression);
	if (node.type === 'ArrayExpression') return (node.elements as Node[]).some(hasEmptyObject);
	if (node.type !== 'ObjectExpression') return false;
	const values = (node.properties as ES.Property[]).map(({ value }) => value);
	return !values.length || values.some(hasEmptyObject);
}
