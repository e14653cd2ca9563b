import type { Form } from '../runtime/base/options.js';
import { isPrimitive, start, targets, unwrap, type Node } from './ast.js';
import { rewriteCall, type Output } from './output.js';
import { assignedThroughInMarkup, isAssignedThrough, type Uses } from './rewrite-uses.js';
import type { VariableSite } from './sites.js';

const STATEMENT_LISTS = /^(Program|BlockStatement|StaticBlock|SwitchCase)$/;

/** Rewrites the declaration, and says what is still to be done to the variable's uses. */
export function rewriteVariable(output: Output, site: VariableSite): Uses {
	const { code, declared, parents, kind } = output;
	const { id, declaration, raw } = site;
	const binding = declared.get(id)!;
	const initial = unwrap(site.call.arguments[0]).type;
	const constant = declaration.kind === 'const';
	const tag = parents.get(declaration)!;
	const isTag = tag.type === 'DeclarationTag';
	const inMarkupReach = binding.scope === output.top && kind.endsWith('-script');
	const ofComponent = inMarkupReach && kind === 'instance-script';

	// Svelte refuses to export state that is assigned anywhere, except from a component instance.
	const sealed =
		binding.exported &&
		(!ofComponent || parents.get(declaration)!.type === 'ExportNamedDeclaration');
	let assignable = !sealed;
	if (constant && assignable) {
		// An object literal follows its storage in place. Any other constant has to be replaced, so it
		// becomes a `let`, unless that would hide an assignment that Svelte should refuse.
		const inPlace = !raw && (initial === 'ObjectExpression' || initial === 'ArrayExpression');
		const names = declaration.declarations.flatMap((declarator) => targets(declarator.id));
		assignable = !inPlace && !names.some((name) => declared.get(name)!.assigned);
		if (assignable) code.update(start(declaration), start(declaration) + 'const'.length, 'let');
	}

	// Markup may assign a `let` without our seeing it.
	const stable =
		constant ||
		sealed ||
		(!binding.assigned && (!inMarkupReach || (ofComponent && binding.captures.length > 0)));

	const onlyWeAssign =
		assignable &&
		!isTag &&
		!binding.assigned &&
		!raw &&
		!isPrimitive(unwrap(site.call.arguments[0]));
	// Only a call with options can be on cookies. The head of a loop has no room for the runtime.
	const perRequest =
		assignable &&
		site.call.arguments.length > 2 &&
		binding.scope.home !== output.top &&
		[...binding.writes].every((write) => write.type.endsWith('Expression'));

	const assignedThrough: Node[] = [];
	if (onlyWeAssign) {
		assignedThrough.push(...binding.reads.filter((read) => isAssignedThrough(output, read)));
		if (ofComponent) assignedThrough.push(...assignedThroughInMarkup(output, id.name));
	}

	const needsAlias = perRequest || assignedThrough.length > 0;
	if (needsAlias && !output.aliases.has(binding.node))
		output.aliases.set(binding.node, output.fresh());
	const alias = output.aliases.get(binding.node);
	if (alias && isTag) code.appendLeft(start(tag), `{let ${alias}}`);
	else if (alias) {
		let statement: Node = declaration;
		while (!STATEMENT_LISTS.test(parents.get(statement)!.type)) statement = parents.get(statement)!;
		// A `var` is in reach all over its function, and so must its alias be.
		code.appendLeft(start(statement), `${declaration.kind === 'var' ? 'var' : 'let'} ${alias}; `);
	}

	const form: Form = { stable: stable || undefined };
	if (ofComponent || isTag) form.owner = 'component';
	else if (perRequest) form.owner = 'call';
	rewriteCall(output, site, { form, target: id.name, assignable, alias });
	return { binding, alias: alias!, perRequest, onlyWeAssign, assignedThrough };
}
