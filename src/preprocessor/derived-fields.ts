// At run time a `$derived` field looks like a `$state` one. So that it is never stored, its class lists it.
import type * as ES from 'estree';
import { end, unwrap, type Node } from './ast.js';
import type { Output } from './output.js';

/** The static member that `ModelSerializer` reads. Libraries ship it, so its name never changes. */
const LIST = '$derived';

export const mayHaveDerivedField = (source: string): boolean =>
	source.includes('$derived') && /\bclass(\s+[^\s=]|\s*[{<]|\/\*)/.test(source);

/** The name of a key, unless that is private or computed. */
function nameOf(key: Node, isComputed: boolean): string | undefined {
	if (key.type === 'Literal') return String(key.value);
	if (key.type === 'Identifier' && !isComputed) return key.name;
}

function isDerived(value: Node | null | undefined): boolean {
	const call = value && unwrap(value);
	if (call?.type !== 'CallExpression') return false;
	const rune = call.callee.type === 'MemberExpression' ? call.callee.object : call.callee;
	return rune.type === 'Identifier' && rune.name === '$derived';
}

/** The fields that a member declares as `$derived`: itself, or those that a constructor assigns. */
function* derivedIn(member: ES.ClassBody['body'][number]): Generator<string | undefined> {
	if (member.type === 'PropertyDefinition' && isDerived(member.value)) {
		yield nameOf(member.key, member.computed);
	}
	if (member.type !== 'MethodDefinition' || member.kind !== 'constructor') return;
	for (const statement of member.value.body?.body ?? []) {
		const assignment = statement.type === 'ExpressionStatement' && unwrap(statement.expression);
		if (!assignment || assignment.type !== 'AssignmentExpression') continue;
		const target = unwrap(assignment.left);
		if (target.type === 'MemberExpression' && isDerived(assignment.right)) {
			yield nameOf(target.property, target.computed);
		}
	}
}

const isList = (member: ES.ClassBody['body'][number]): boolean =>
	member.type === 'PropertyDefinition' &&
	member.static &&
	nameOf(member.key, member.computed) === LIST;

export function listDerivedFields({ parents, code }: Output): void {
	for (const node of parents.keys()) {
		// A file may have been transformed before, as a library's is.
		if (node.type !== 'ClassBody' || node.body.some(isList)) continue;
		const names = node.body.flatMap((member) =>
			[...derivedIn(member)].filter((name) => name !== undefined)
		);
		// A field's name must not end the script that it stands in.
		const list = JSON.stringify(names).replaceAll('<', '\\u003c');
		if (names.length) code.appendRight(end(node) - 1, `;static ${LIST} = ${list};`);
	}
}
