// Whether the object of a `const` still has the members that it was written with, when a call gets it.
import type * as ES from 'estree';
import { end, isWrapper, start, type Node } from './ast.js';
import type { File } from './compile-error.js';
import { mayBeInMarkup, parseMarkup } from './component.js';
import { builtIn, nameOf } from './imports.js';
import { analyse, type Analysis, type Binding } from './scope.js';

/** One `$persist` call, and what is known of its file. */
export interface Context extends File, Analysis {
	kind: 'module' | 'module-script' | 'instance-script' | 'markup';
	call: ES.SimpleCallExpression;
	/** The `$persist` in the call. */
	rune: ES.Identifier;
}

export function isUnchanged(binding: Binding, context: Context): boolean {
	if (context.references.some(({ node }) => node.name === 'eval')) return false;
	if (!binding.reads.every((use) => onlyReads(use, context))) return false;
	return (
		(!binding.exported && markupOnlyReads(binding, context)) || isCalledAtOnce(binding, context)
	);
}

function markupOnlyReads({ node, scope }: Binding, context: Context): boolean {
	const { name } = (node as ES.VariableDeclarator).id as ES.Identifier;
	const clue = new RegExp(name.replaceAll('$', '\\$'));
	if (context.kind === 'module' || scope.home !== scope || !mayBeInMarkup(context, clue))
		return true;
	const fragment = parseMarkup(context, clue);
	if (!fragment) return false;
	const { references, parents } = analyse(fragment);
	return references.every(
		(use) => use.node.name !== name || onlyReads(use.node, { ...context, parents })
	);
}

const RUNS_CODE = /^((Call|New|Await|Yield|TaggedTemplate)Expression|ForOfStatement)$/;

/** True if the call runs with the constant's own statements, and no other code can run between the two. */
function isCalledAtOnce({ node, scope }: Binding, context: Context): boolean {
	const { call, rune, parents, scopes } = context;
	const isBetween = (each: Node): boolean => start(each) >= end(node) && end(each) <= end(call);
	const runsCode = (each: Node): boolean => RUNS_CODE.test(each.type) && each !== call;
	return (
		scopes.get(rune) === scope &&
		![...parents.keys()].some(
			(each) => isBetween(each) && runsCode(each) && !isOurCall(each, context)
		)
	);
}

/** The rune, or a function of this package. None changes the options that it gets. */
function isOurCall(node: Node, context: Context): node is ES.SimpleCallExpression {
	if (node.type !== 'CallExpression') return false;
	const callee = context.source.slice(start(node.callee), end(node.callee));
	return /^\$persist(\.raw|\.of)?$/.test(callee) || !!builtIn(node.callee, context);
}

/** The other arguments of the rune are the app's own values. */
function takesAsOptions(call: Node, argument: Node, context: Context): boolean {
	if (!isOurCall(call, context)) return false;
	return call.arguments[2] === argument || !!builtIn(call.callee, context);
}

/** An expression with its parentheses and types, and the node that holds it. */
function placeOf(node: Node, context: Context): [Node, Node] {
	const parent = context.parents.get(node)!;
	return isWrapper(parent) ? placeOf(parent, context) : [node, parent];
}

/** True for a use that neither changes an object nor hands it to code that could. */
function onlyReads(use: Node, context: Context): boolean {
	const [node, parent] = placeOf(use, context);
	switch (parent.type) {
		case 'SpreadElement':
			return context.parents.get(parent)!.type === 'ObjectExpression';
		case 'CallExpression':
			return takesAsOptions(parent, node, context);
		case 'MemberExpression':
			return parent.object === node && readsMember(parent, context);
		case 'VariableDeclarator': {
			if (parent.id.type === 'ObjectPattern') return true;
			const alias = context.declared.get(parent.id);
			// Two names for each other would never end.
			const isNew =
				alias?.node === parent && !alias.reads.some((read) => start(read) < end(parent));
			return isNew && !alias.assigned && isUnchanged(alias, context);
		}
		case 'Property': {
			// As in `UrlStorageFactory({ remember: storage })`. The result of `buildOptions` would hand it on.
			const [object, call] = placeOf(context.parents.get(parent)!, context);
			const callee = call.type === 'CallExpression' && builtIn(call.callee, context);
			return callee !== 'buildOptions' && takesAsOptions(call, object, context);
		}
		default:
			return false;
	}
}

const READERS =
	/^((Call|Binary|Logical|Conditional|Member|Array)Expression|(If|Return)Statement|TemplateLiteral|VariableDeclarator|ExpressionTag)$/;

function readsMember(member: ES.MemberExpression, context: Context): boolean {
	const [node, parent] = placeOf(member, context);
	// A method could change its object. Where those of a storage are the app's own, it gets all steps anyway.
	if (parent.type === 'CallExpression' && parent.callee === node)
		return !member.computed && nameOf(member.property).startsWith('storage');
	if (parent.type === 'Property') return context.parents.get(parent)!.type === 'ObjectExpression';
	if (parent.type === 'UnaryExpression') return parent.operator !== 'delete';
	if (parent.type === 'AssignmentExpression') return parent.right === node;
	return READERS.test(parent.type);
}
