import type * as ES from 'estree';
import { end, start, type Node } from './ast.js';
import { rewriteCall, type Output } from './output.js';
import type { FieldSite } from './sites.js';

/** The definition of `#name` in a class. */
export function findPrivate(body: ES.ClassBody, name: string): ES.PropertyDefinition | undefined {
	return body.body.find(
		(member) =>
			'key' in member && member.key.type === 'PrivateIdentifier' && member.key.name === name
	) as ES.PropertyDefinition | undefined;
}

/** The definition that a use of `#name` refers to. */
export function resolvePrivate({ parents }: Output, name: ES.PrivateIdentifier): Node | undefined {
	for (let node: Node | undefined = name; node; node = parents.get(node)) {
		const found = node.type === 'ClassBody' && findPrivate(node, name.name);
		if (found) return found;
	}
}

/** The uses of a private field, other than its declaration and as the argument of `$persist.of`. */
function usesOf(output: Output, site: FieldSite, definition: Node): Node[] {
	return output.privateNames.filter((name) => {
		const parent = output.parents.get(name)!;
		if (name === site.key || parent === definition || output.handled.has(parent)) return false;
		return (
			name.name === (site.key as ES.PrivateIdentifier).name &&
			resolvePrivate(output, name) === definition
		);
	});
}

export function rewriteField(output: Output, site: FieldSite): void {
	const { code, runtime } = output;
	const { key, member, body } = site;
	const form = { owner: 'object' } as const;

	if (key.type !== 'PrivateIdentifier') {
		const name = JSON.stringify(key.type === 'Identifier' ? key.name : String(key.value));
		const owner = `this, ${name}`;
		const field = member.type === 'PropertyDefinition' ? `#${output.fresh()} = ` : '';
		code.appendLeft(end(member), `; ${field}${runtime}.scopeField(${owner});`);
		return rewriteCall(output, site, { form, target: `this[${name}]`, assignable: true, owner });
	}

	// A private field cannot be redefined at run time. To be per request on a server, its uses go
	// through a pair of accessors. The state keeps its name, which Svelte's tools show.
	const definition = findPrivate(body, key.name)!;
	const alias = `#${output.aliases.get(definition)}`;
	const state = `this.#${key.name}`;
	const accessor = `#${output.fresh()}`;
	for (const use of usesOf(output, site, definition)) code.update(start(use), end(use), accessor);
	code.appendLeft(
		start(body) + 1,
		` ${alias};` +
			` get ${accessor}() { return ${runtime}.IN_BROWSER ? ${state} : this.${alias}?.value; }` +
			` set ${accessor}(value) { if (${runtime}.IN_BROWSER) ${state} = value; else this.${alias}.value = value; }`
	);
	rewriteCall(output, site, { form, target: state, assignable: true, alias: `this.${alias}` });
}
