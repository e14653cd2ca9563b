import type * as ES from 'estree';
import { unwrap, type Node } from './ast.js';
import type { Analysis } from './scope.js';

/** The runtime's steps in the order that they run, and the options that each one is for. */
const STEPS = {
	merges: ['identify', 'merge'],
	paths: ['pick', 'omit'],
	upgrades: ['version', 'migrate', 'mergeDefaults', 'schema'],
	moves: ['from'],
	mounting: ['afterMount'],
	switches: ['storageRead'],
	consent: ['enabled']
};

/** Stands for options that may have any member. */
const ANY = Object.values(STEPS).flat();

/** The name under which `svelte-persist-rune/options` exports what a node refers to. */
function builtIn(node: Node, { references, parents }: Analysis): string | undefined {
	const reference = references.find((each) => each.node === node);
	const declarer = reference?.scope.find(reference.node.name)?.node;
	if (declarer?.type !== 'ImportSpecifier') return;
	const { source } = parents.get(declarer) as ES.ImportDeclaration;
	if (source.value === 'svelte-persist-rune/options')
		return (declarer.imported as ES.Identifier).name;
}

/** The names of the options that an expression can give. A built-in storage needs no step, and has none. */
function optionsOf(expression: Node, analysis: Analysis): string[] {
	const node = unwrap(expression);
	const within = (part: Node): string[] => optionsOf(part, analysis);
	switch (node.type) {
		case 'Identifier':
			return node.name === 'undefined' || builtIn(node, analysis) ? [] : ANY;
		case 'SpreadElement':
			return within(node.argument);
		case 'ObjectExpression':
			return node.properties.flatMap((member) => {
				if (member.type === 'SpreadElement') return within(member);
				if (member.computed) return ANY;
				return member.key.type === 'Identifier'
					? member.key.name
					: `${(member.key as ES.Literal).value}`;
			});
		case 'CallExpression': {
			const callee = builtIn(unwrap(node.callee), analysis);
			if (!callee) return ANY;
			if (callee === 'buildOptions') return node.arguments.flatMap(within);
			if (callee === 'switchStorage') return STEPS.switches;
			// A wrapper passes on nothing but the storage.
			const wrapped = callee.startsWith('add') ? node.arguments.slice(0, 1).flatMap(within) : [];
			return wrapped.filter((name) => name === 'storageRead');
		}
		default:
			return ANY;
	}
}

/** The second argument of `configure`, so that a bundle has only the steps that options can need. */
export function stepsFor(options: Node, analysis: Analysis, runtime: string): string {
	const names = optionsOf(options, analysis);
	const steps = Object.entries(STEPS).filter(([, causes]) =>
		causes.some((name) => names.includes(name))
	);
	if (steps.length === Object.keys(STEPS).length) return `${runtime}.allSteps`;
	return `[${steps.map(([step]) => `${runtime}.${step}`).join(', ')}]`;
}
