// What the text of `initial` shows of its value.
import type * as ES from 'estree';
import { unwrap, type Node } from './ast.js';

/** True for an expression that makes new JSON data each time, such as `{ tags: [], size: -1 }`. */
export function isJsonLiteral(expression: Node | null): boolean {
	const node = expression && unwrap(expression);
	switch (node?.type) {
		case 'Literal':
			return !('regex' in node);
		// Whatever their operands are, these give a primitive.
		case 'TemplateLiteral':
		case 'UnaryExpression':
		case 'BinaryExpression':
			return true;
		case 'ArrayExpression':
			return node.elements.every(isJsonLiteral);
		case 'ObjectExpression':
			return node.properties.every(
				(member) => member.type === 'Property' && isJsonLiteral(member.value)
			);
		default:
			return false;
	}
}

/** True for such an expression that gives no string. */
export function isData(expression: Node): boolean {
	const node = unwrap(expression);
	if (node.type === 'Literal') return typeof node.value !== 'string' && !('regex' in node);
	return /^(Array|Object)Expression$/.test(node.type) && isJsonLiteral(node);
}

/** For a literal of data. */
export function hasEmptyObject(expression: Node): boolean {
	const node = unwrap(expression);
	if (node.type === 'ArrayExpression') return (node.elements as Node[]).some(hasEmptyObject);
	if (node.type !== 'ObjectExpression') return false;
	const values = (node.properties as ES.Property[]).map(({ value }) => value);
	return !values.length || values.some(hasEmptyObject);
}
