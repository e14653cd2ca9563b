import type * as ES from 'estree';
import { end, start, suspends, unwrap, type Node } from './ast.js';
import { CompileError } from './compile-error.js';
import { surround, type Output } from './output.js';
import { resolvePrivate } from './rewrite-field.js';
import type { HandleSite } from './sites.js';

/** The declarator or private field that the argument of `$persist.of` names, if the file has it. */
export function findDeclaration(output: Output, site: HandleSite): Node | undefined {
	const argument = unwrap(site.call.arguments[0]);
	if (argument.type === 'Identifier') return site.scope.find(argument.name)?.node;
	if (argument.type !== 'MemberExpression' || argument.property.type !== 'PrivateIdentifier')
		return;
	return resolvePrivate(output, argument.property);
}

export function rewriteHandle(output: Output, site: HandleSite): void {
	const { code, runtime } = output;
	const { callee } = site.call;
	const argument = unwrap(site.call.arguments[0]);
	const alias = output.aliases.get(findDeclaration(output, site)!);
	const call = (name: string): void => void code.update(start(callee), end(callee), name);

	if (alias) {
		call(`${runtime}.handle`);
		const name = argument.type === 'MemberExpression' ? argument.property : argument;
		// Svelte would warn that the markup reads a variable which is not state.
		const read = output.kind === 'markup' ? `(() => ${alias})()` : alias;
		code.update(start(name), end(name), name === argument ? read : `#${alias}`);
		return;
	}

	if (argument.type !== 'Identifier' && argument.type !== 'MemberExpression') {
		throw new CompileError('persist_invalid_of', output, start(argument));
	}

	// The closure keeps Svelte from warning that a prop or a state is read only once.
	call(`${runtime}.findHandle`);
	if (suspends(argument)) surround(output, argument, `${runtime}.constant([`, '])');
	else surround(output, argument, '() => [', ']');
	if (argument.type === 'Identifier' || argument.property.type === 'PrivateIdentifier') return;

	// `object.name` becomes `[object, 'name']`.
	const { object, property, computed } = argument;
	if (object.type === 'Super') code.update(start(object), end(object), 'this');
	if (computed) {
		code.update(end(object), start(property), ', ');
		code.update(end(property), end(argument), ' ');
	} else {
		code.update(
			end(object),
			end(argument),
			`, ${JSON.stringify((property as ES.Identifier).name)}`
		);
	}
}
