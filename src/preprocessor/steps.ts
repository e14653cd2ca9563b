import type * as ES from 'estree';
import { unwrap, type Node } from './ast.js';
import type { Analysis } from './scope.js';

const STORAGE_MEMBERS = ['Read', 'Write', 'Remove', 'Subscribe', 'Update'].map(
	(verb) => `storage${verb}`
);
/** What may bring a large value after the declaration. */
const LATE = [...STORAGE_MEMBERS, 'other storage', 'from', 'enabled'];
/** Any storage but the browser's own two. A move and consent rely on the same code. */
const ANY_STORAGE = [...LATE, 'cookie storage'];
const SHAPING = ['version', 'migrate', 'mergeDefaults', 'schema'];

/**
 * The runtime's steps in the order that they run, and the options that each one is for. A name with a
 * space is no option, but a fact about the call.
 */
const STEPS = {
	merges: ['identify', 'merge'],
	bareText: ['text initial'],
	restoring: ['rich initial'],
	lazyRecords: ['rich initial', 'record initial', 'afterMount', ...LATE],
	paths: ['pick', 'omit'],
	upgrades: SHAPING,
	serializing: ['serialize', 'deserialize', 'from'],
	encoding: ['serialize', 'deserialize', 'pick', 'omit', 'ttl', ...SHAPING, ...ANY_STORAGE],
	delays: ['debounce', 'throttle'],
	expiry: ['ttl'],
	repairs: ['maybe local'],
	resets: ['debounce', 'throttle', 'sync', 'afterMount', 'session storage', ...ANY_STORAGE],
	queueing: ['session storage', 'address storage', ...ANY_STORAGE],
	locating: ['a wrapper', 'session storage', 'address storage', ...ANY_STORAGE],
	timeouts: [...STORAGE_MEMBERS, 'remote storage'],
	moves: ['from'],
	mounting: ['afterMount'],
	switches: ['storageRead'],
	consent: ['enabled']
};

/** Stands for options that may have any member. */
const ANY = Object.values(STEPS)
	.flat()
	.filter((name) => !name.endsWith(' initial'));

/** The entry points that export options. */
const SOURCE = /^svelte-persist-rune\/(options|url|kit\/url|yjs)$/;

/** What a name from one of them stands for, or the result of calling it. */
function factsOf(name: string): string[] {
	if (name.includes('Serializer')) return name === 'JsonSerializer' ? [] : ['serialize'];
	if (name === 'BrowserLocalStorage') return ['maybe local'];
	if (name.startsWith('BrowserCookieStorage')) return ['cookie storage'];
	if (name.startsWith('UrlStorage')) return ['address storage'];
	if (name === 'fromUnstorage') return ['other storage', 'remote storage'];
	return name === 'BrowserSessionStorage' ? ['session storage'] : ['other storage'];
}

/** The import from such an entry point that declares a name, if one does. */
function importOf(node: Node, { references, parents }: Analysis): Node | undefined {
	const reference = references.find((each) => each.node === node);
	const declarer = reference?.scope.find(reference.node.name)?.node;
	if (!declarer?.type.startsWith('Import')) return;
	const { source } = parents.get(declarer) as Partial<ES.ImportDeclaration>;
	if (SOURCE.test(`${source?.value}`)) return declarer;
}

/** The name under which that module exports what a node refers to. */
function builtIn(node: Node, analysis: Analysis): string | undefined {
	if (node.type !== 'MemberExpression') {
		const declarer = importOf(node, analysis);
		if (declarer?.type !== 'ImportSpecifier') return;
		return nameOf(declarer.imported);
	}
	const isMember = importOf(unwrap(node.object), analysis)?.type === 'ImportNamespaceSpecifier';
	if (isMember && (!node.computed || node.property.type === 'Literal'))
		return nameOf(node.property);
}

const nameOf = (key: Node): string =>
	key.type === 'Identifier' ? key.name : `${(key as ES.Literal).value}`;

/** True for an expression that makes new JSON data each time, such as `{ tags: [], size: -1 }`. */
function isJsonLiteral(expression: Node | null): boolean {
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

const mayBeRemote = (names: string[]): boolean =>
	STEPS.timeouts.some((name) => names.includes(name));

/** The names of the options that an expression can give. */
function optionsOf(expression: Node, analysis: Analysis): string[] {
	const node = unwrap(expression);
	const within = (part: Node): string[] => optionsOf(part, analysis);
	switch (node.type) {
		case 'Identifier':
		case 'MemberExpression': {
			if (node.type === 'Identifier' && node.name === 'undefined') return [];
			const name = builtIn(node, analysis);
			return name ? factsOf(name) : ANY;
		}
		case 'SpreadElement':
			return within(node.argument);
		case 'ObjectExpression':
			return node.properties.flatMap((member) => {
				if (member.type === 'SpreadElement') return within(member);
				if (member.computed) return ANY;
				const name = nameOf(member.key);
				return name === 'from' && mayBeRemote(within(member.value))
					? [name, 'remote storage']
					: name;
			});
		case 'CallExpression': {
			const callee = builtIn(unwrap(node.callee), analysis);
			if (!callee) return ANY;
			if (callee === 'buildOptions') return node.arguments.flatMap(within);
			if (callee === 'switchStorage') return ['storageRead', 'maybe local'];
			if (callee === 'UrlStorageFactory') {
				const remembered = node.arguments.flatMap((given) => rememberedIn(given, analysis));
				return [...factsOf(callee), ...remembered];
			}
			if (!callee.startsWith('add')) return factsOf(callee);
			// A wrapper passes on nothing but the storage.
			const wrapped = node.arguments.slice(0, 1).flatMap(within);
			return ['a wrapper', ...wrapped.filter((name) => /storage|local/.test(name))];
		}
		default:
			return ANY;
	}
}

/** What the storage of `remember` needs, beyond what the address brings. */
function rememberedIn(expression: Node, analysis: Analysis): string[] {
	const node = unwrap(expression);
	const members = node.type === 'ObjectExpression' ? node.properties : [node];
	const names = members.flatMap((member) => {
		if (member.type !== 'Property' || member.computed) return ANY;
		return nameOf(member.key) === 'remember' ? optionsOf(member.value, analysis) : [];
	});
	const limited = names.filter((name) => name === 'cookie storage');
	return mayBeRemote(names) ? [...limited, 'remote storage'] : limited;
}

/** The second argument of `withOptions`, so that a bundle has only the steps that a call can need. */
export function stepsFor(
	[initial, , options]: Node[],
	isRaw: boolean,
	analysis: Analysis,
	runtime: string
): string {
	const names = [...optionsOf(options, analysis)];
	if (isRaw || !isJsonLiteral(initial)) names.push('rich initial');
	else if (!isData(initial)) names.push('text initial');
	else if (hasEmptyObject(initial)) names.push('record initial');
	if (names.includes('storageRead') || !names.some((name) => name.endsWith(' storage'))) {
		names.push('maybe local');
	}
	const steps = Object.entries(STEPS)
		.filter(([, causes]) => causes.some((name) => names.includes(name)))
		.map(([step]) => `${runtime}.${step}`);
	const isOpaque = ANY.every((name) => names.includes(name));
	const items = isOpaque ? [`...${runtime}.allSteps`] : steps;
	if (isRaw) items.push(`${runtime}.unproxied`);
	return `[${items.join(', ')}]`;
}
