// What may be so of a call. Where its text does not show, everything may.
import type * as ES from 'estree';
import type { Options } from '../runtime/base/options.js';
import { unwrap, type Node } from './ast.js';
import { hasEmptyObject, isData, isJsonLiteral } from './literals.js';
import type { Analysis } from './scope.js';

/** An option that the call may have, or something else that may hold for it. */
export type Fact =
	| Exclude<keyof Options, `storage${string}`>
	| 'text initial'
	| 'record initial'
	| 'rich initial'
	| 'local storage'
	| 'session storage'
	| 'cookie storage'
	| 'address storage'
	/** One that loads late, and that answers or fails by itself. */
	| 'slow storage'
	/** One that may never answer. */
	| 'remote storage'
	| 'a wrapper'
	| 'anything';

/** What each built-in storage is, also when a factory makes it. */
const STORAGES: Record<string, Fact[]> = {
	BrowserLocalStorage: ['local storage'],
	BrowserSessionStorage: ['session storage'],
	BrowserCookieStorage: ['cookie storage'],
	BrowserIndexedDBStorage: ['slow storage'],
	MemoryStorage: ['slow storage'],
	UrlStorage: ['address storage'],
	fromYjs: ['slow storage'],
	ChromeStorage: ['slow storage', 'remote storage'],
	fromUnstorage: ['slow storage', 'remote storage']
};

const SERIALIZER = /Serializer(Factory)?$/;
const WRAPPERS = ['addPrefixStorage', 'addCompressionStorage', 'addEncryptionStorage'];

/** The entry points that export options. */
const SOURCE = /^svelte-persist-rune\/(options|url|kit\/url|yjs)$/;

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

const storageNamed = (name = ''): Fact[] | undefined => STORAGES[name.replace(/Factory$/, '')];

/** For a built-in name, or the result of calling it. */
function factsOfName(name: string | undefined): Fact[] {
	if (name === 'JsonSerializer') return [];
	if (SERIALIZER.test(name ?? '')) return ['serialize'];
	return storageNamed(name) ?? ['anything'];
}

const isUndefined = (node: Node): boolean =>
	node.type === 'Identifier' && node.name === 'undefined';

function factsOfOptions(expression: Node, analysis: Analysis): Fact[] {
	const node = unwrap(expression);
	const within = (part: Node): Fact[] => factsOfOptions(part, analysis);
	if (isUndefined(node)) return [];
	switch (node.type) {
		case 'Identifier':
		case 'MemberExpression':
			return factsOfName(builtIn(node, analysis));
		case 'ObjectExpression':
			return node.properties.flatMap((member): Fact[] => {
				if (member.type === 'SpreadElement') return within(member.argument);
				const name = nameOf(member.key);
				if (member.computed || name.startsWith('storage')) return ['anything'];
				// This is an option of `UrlStorageFactory`.
				return name === 'remember' ? within(member.value) : [name as Fact];
			});
		case 'CallExpression': {
			const callee = builtIn(unwrap(node.callee), analysis);
			const inArguments = (count?: number): Fact[] =>
				node.arguments.slice(0, count).flatMap(within);
			if (callee === 'buildOptions') return inArguments();
			if (callee === 'UrlStorageFactory') return [...factsOfName(callee), ...inArguments()];
			return WRAPPERS.includes(callee!) ? ['a wrapper', ...inArguments(1)] : factsOfName(callee);
		}
		default:
			return ['anything'];
	}
}

/** True only if the options have a built-in storage for certain, and so not the default one. */
function namesStorage(expression: Node | undefined, analysis: Analysis): boolean {
	const node = expression && unwrap(expression);
	if (!node) return false;
	if (node.type === 'ObjectExpression') {
		// A later `buildOptions` without a storage brings the default one back.
		const spreads = node.properties.filter((member) => member.type === 'SpreadElement');
		const last = spreads
			.map(({ argument }) => argument)
			.filter((part) => !isSerializer(part, analysis))
			.at(-1);
		return namesStorage(last, analysis);
	}
	if (node.type !== 'CallExpression') return !!storageNamed(builtIn(node, analysis));
	const callee = builtIn(unwrap(node.callee), analysis);
	if (callee === 'buildOptions') {
		const [, storage, rest] = node.arguments;
		const isPlain =
			!rest ||
			(rest.type === 'ObjectExpression' &&
				rest.properties.every(({ type }) => type === 'Property'));
		return isPlain && namesStorage(storage, analysis);
	}
	return WRAPPERS.includes(callee!)
		? namesStorage(node.arguments[0], analysis)
		: !!storageNamed(callee);
}

function isSerializer(expression: Node, analysis: Analysis): boolean {
	const node = unwrap(expression);
	const name = builtIn(node.type === 'CallExpression' ? unwrap(node.callee) : node, analysis);
	return SERIALIZER.test(name ?? '');
}

function factsOfInitial(initial: Node, isRaw: boolean): Fact[] {
	if (isRaw || !isJsonLiteral(initial)) return ['rich initial'];
	if (!isData(initial)) return ['text initial'];
	return hasEmptyObject(initial) ? ['record initial'] : [];
}

export function factsOfCall(
	[initial, , options]: Node[],
	isRaw: boolean,
	analysis: Analysis
): Fact[] {
	const facts = [...factsOfInitial(initial, isRaw), ...factsOfOptions(options, analysis)];
	return namesStorage(options, analysis) ? facts : [...facts, 'local storage'];
}
