import { walk } from 'estree-walker';
import type * as ES from 'estree';
import { isFunction, isWrapper, targets, type Node } from './ast.js';

export interface Binding {
	/** The declarator, function, class or import that declares the name. */
	node: Node;
	scope: Scope;
	assigned: boolean;
	exported: boolean;
	/** Reads that run with the declaration itself and not in a closure. */
	captures: ES.Identifier[];
	reads: ES.Identifier[];
	/** The assignments, updates and loops that give it a value. */
	writes: Set<Node>;
}

export class Scope {
	readonly bindings = new Map<string, Binding>();
	readonly parent: Scope | undefined;
	/** The scope of the nearest function or script. */
	readonly home: Scope;

	constructor(parent: Scope | undefined, isHome: boolean) {
		this.parent = parent;
		this.home = isHome || !parent ? this : parent.home;
	}

	find(name: string): Binding | undefined {
		return this.bindings.get(name) ?? this.parent?.find(name);
	}
}

export interface Reference {
	node: ES.Identifier;
	scope: Scope;
}

export interface Analysis {
	top: Scope;
	references: Reference[];
	parents: Map<Node, Node>;
	/** The scope of each identifier that refers to a name, in this script and in those around it. */
	scopes: Map<Node, Scope>;
	/** The binding of each identifier that declares a name. */
	declared: Map<Node, Binding>;
	privateNames: ES.PrivateIdentifier[];
}

const BLOCKS =
	/^(BlockStatement|For(In|Of)?Statement|SwitchStatement|CatchClause|ClassExpression|Fragment|(Each|Await|Snippet)Block)$/;
const TYPESCRIPT_WITH_CODE =
	/^TS(ParameterProperty|InstantiationExpression|Module(Declaration|Block))$/;

function isTypeOnly(node: Node): boolean {
	if ((node as { declare?: boolean }).declare) return true;
	return node.type.startsWith('TS') && !isWrapper(node) && !TYPESCRIPT_WITH_CODE.test(node.type);
}

/** Whether an identifier at `parent[key]` names a variable, and not a property or a label. */
function isVariable(parent: Node, key: PropertyKey | null | undefined): boolean {
	if (key === 'key' || key === 'property') return !!(parent as { computed?: boolean }).computed;
	return key !== 'label' && key !== 'imported' && key !== 'exported' && key !== 'meta';
}

/** Finds what every name in a script means, and how each variable is used. */
export function analyse(program: Node, outer?: Analysis): Analysis {
	const top = new Scope(outer?.top, true);
	const analysis: Analysis = {
		top,
		references: [],
		parents: outer?.parents ?? new Map(),
		scopes: outer?.scopes ?? new Map(),
		declared: outer?.declared ?? new Map(),
		privateNames: []
	};
	const { references, parents, declared } = analysis;
	/** For each identifier that is assigned, the node that assigns it. */
	const written = new Map<Node, Node>();
	const opened: Node[] = [];
	let scope = top;

	function declare(pattern: Node | null | undefined, node: Node, into: Scope): void {
		for (const id of targets(pattern ?? null)) {
			const exported = parents.get(parents.get(node)!)?.type === 'ExportNamedDeclaration';
			const assigned = into.bindings.has(id.name);
			const binding: Binding = {
				node,
				scope: into,
				assigned,
				exported,
				captures: [],
				reads: [],
				writes: new Set()
			};
			into.bindings.set(id.name, binding);
			declared.set(id, binding);
		}
	}

	function visit(node: Node, parent: Node): void {
		if (node.type === 'FunctionDeclaration' || node.type === 'ClassDeclaration') {
			declare(node.id, node, scope);
		}
		const isHome =
			isFunction(node) || node.type === 'PropertyDefinition' || node.type === 'StaticBlock';
		if (isHome || BLOCKS.test(node.type)) {
			scope = new Scope(scope, isHome);
			opened.push(node);
		}
		if (isFunction(node)) for (const param of node.params) declare(param, node, scope);

		switch (node.type) {
			case 'FunctionExpression':
			case 'ClassExpression':
				return declare(node.id, node, scope);
			case 'EachBlock':
				if (node.index) declare({ type: 'Identifier', name: node.index }, node, scope);
				return declare(node.context, node, scope);
			case 'AwaitBlock':
				return [node.value, node.error].forEach((pattern) => declare(pattern, node, scope));
			case 'SnippetBlock':
				return node.parameters.forEach((pattern) => declare(pattern, node, scope));
			case 'BindDirective':
				return targets(node.expression).forEach((id) => written.set(id, node));
			case 'CatchClause':
				return declare(node.param, node, scope);
			case 'VariableDeclarator': {
				const hoisted = (parent as ES.VariableDeclaration).kind === 'var';
				return declare(node.id, node, hoisted ? scope.home : scope);
			}
			case 'ImportSpecifier':
			case 'ImportDefaultSpecifier':
			case 'ImportNamespaceSpecifier':
				return declare(node.local, node, scope);
			case 'AssignmentExpression':
			case 'ForInStatement':
			case 'ForOfStatement':
				return targets(node.left).forEach((id) => written.set(id, node));
			case 'PrivateIdentifier':
				return void analysis.privateNames.push(node);
			case 'UpdateExpression':
				return targets(node.argument).forEach((id) => written.set(id, node));
		}
	}

	walk(program as ES.Node, {
		enter(node, parent, key) {
			if (!parent) return;
			const reexport = node.type === 'ExportNamedDeclaration' && node.source;
			if (reexport || isTypeOnly(node)) return this.skip();
			parents.set(node, parent);
			if (node.type !== 'Identifier') visit(node, parent);
			else if (isVariable(parent, key) && !declared.has(node)) references.push({ node, scope });
		},
		leave(node) {
			if (opened.at(-1) !== node) return;
			opened.pop();
			scope = scope.parent!;
		}
	});

	for (const { node, scope } of references) {
		analysis.scopes.set(node, scope);
		const binding = scope.find(node.name);
		// How the markup uses a script's variables is looked into only where that matters.
		if (!binding || (program.type === 'Fragment' && binding === outer?.top.find(node.name)))
			continue;
		const { type } = parents.get(node)!;
		if (written.has(node)) {
			binding.assigned = true;
			binding.writes.add(written.get(node)!);
		} else if (type === 'ExportSpecifier' || type === 'ExportDefaultDeclaration') {
			binding.exported = true;
		} else {
			binding.reads.push(node);
			if (scope.home === binding.scope.home) binding.captures.push(node);
		}
	}
	return analysis;
}

/** What declares the name that a node refers to. */
export const bindingOf = (node: Node, { scopes }: Analysis): Binding | undefined =>
	node.type === 'Identifier' ? scopes.get(node)?.find(node.name) : undefined;
