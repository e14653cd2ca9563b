import type * as ES from 'estree';
import { isWrapper, start, unwrap, type Node } from './ast.js';
import { CompileError, type Code, type File } from './compile-error.js';
import type { Analysis, Reference, Scope } from './scope.js';

interface Call {
	call: ES.SimpleCallExpression;
	/** The `$persist` in the call. */
	rune: ES.Identifier;
	raw: boolean;
}

export interface VariableSite extends Call {
	kind: 'variable';
	id: ES.Identifier;
	declaration: ES.VariableDeclaration;
}

export interface FieldSite extends Call {
	kind: 'field';
	key: ES.Identifier | ES.PrivateIdentifier | ES.Literal;
	/** The field's definition, or the statement in the constructor. */
	member: ES.PropertyDefinition | ES.ExpressionStatement;
	body: ES.ClassBody;
}

export interface HandleSite extends Call {
	kind: 'handle';
	scope: Scope;
}

export type Site = VariableSite | FieldSite | HandleSite;

/** Tells what a use of `$persist` is, or throws if it is misuse. */
export function classify(
	{ node: rune, scope }: Reference,
	{ parents }: Analysis,
	file: File
): Site {
	function fail(code: Code, at: Node = rune): never {
		throw new CompileError(code, file, start(at));
	}
	function above(node: Node): Node {
		const parent = parents.get(node)!;
		return isWrapper(parent) ? above(parent) : parent;
	}

	let callee: Node = rune;
	let member = '';
	const access = above(rune);
	if (access.type === 'MemberExpression' && unwrap(access.object) === rune) {
		member = access.computed ? '' : (access.property as ES.Identifier).name;
		if (member !== 'raw' && member !== 'of') fail('persist_unknown_member', access.property);
		callee = access;
	}

	const call = above(callee);
	if (call.type !== 'CallExpression' || unwrap(call.callee) !== callee)
		fail('persist_missing_call');
	const spread = call.arguments.find((argument) => argument.type === 'SpreadElement');
	if (spread) fail('persist_invalid_spread', spread);

	const found: Call = { call, rune, raw: member === 'raw' };
	if (member === 'of') {
		if (call.arguments.length !== 1) fail('persist_invalid_of');
		return { ...found, kind: 'handle', scope };
	}
	if (call.arguments.length < 2) fail('persist_missing_key');
	if (call.arguments.length > 3) fail('persist_invalid_arguments', call.arguments[3]);

	const owner = above(call);
	if (owner.type === 'VariableDeclarator') {
		if (owner.id.type !== 'Identifier') fail('persist_destructuring', owner.id);
		const declaration = above(owner) as ES.VariableDeclaration;
		if (above(declaration).type === 'ConstTag') fail('persist_invalid_placement');
		return { ...found, kind: 'variable', id: owner.id, declaration };
	}

	if (owner.type === 'PropertyDefinition') {
		if (owner.static || owner.computed) fail('persist_invalid_field');
		const key = owner.key as FieldSite['key'];
		return { ...found, kind: 'field', key, member: owner, body: above(owner) as ES.ClassBody };
	}

	if (owner.type === 'AssignmentExpression' && owner.operator === '=') {
		const target = unwrap(owner.left);
		const statement = above(owner);
		const block = above(statement);
		const method = block.type === 'BlockStatement' && parents.get(above(block));
		if (
			target.type === 'MemberExpression' &&
			unwrap(target.object).type === 'ThisExpression' &&
			statement.type === 'ExpressionStatement' &&
			method &&
			method.type === 'MethodDefinition' &&
			method.kind === 'constructor'
		) {
			if (target.computed && target.property.type !== 'Literal') fail('persist_invalid_field');
			const key = target.property as FieldSite['key'];
			const body = above(method) as ES.ClassBody;
			return { ...found, kind: 'field', key, member: statement, body };
		}
	}
	fail('persist_invalid_placement');
}
