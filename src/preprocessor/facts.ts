// What may be so of a call. Where its text does not show, everything may.
import type { Options } from '../runtime/base/options.js';
import type { Node } from './ast.js';
import { followOptions } from './constants.js';
import { builtIn, nameOf } from './imports.js';
import { hasEmptyObject, isData, isJsonLiteral } from './literals.js';
import type { Context } from './unchanged.js';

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

const storageNamed = (name = ''): Fact[] | undefined => STORAGES[name.replace(/Factory$/, '')];

/** For a built-in name, or the result of calling it. */
function factsOfName(name: string | undefined): Fact[] {
	if (name === 'JsonSerializer') return [];
	if (SERIALIZER.test(name ?? '')) return ['serialize'];
	return storageNamed(name) ?? ['anything'];
}

const isUndefined = (node: Node): boolean =>
	node.type === 'Identifier' && node.name === 'undefined';

function factsOfOptions(expression: Node, context: Context): Fact[] {
	const node = followOptions(expression, context);
	const within = (part: Node): Fact[] => factsOfOptions(part, context);
	if (isUndefined(node)) return [];
	switch (node.type) {
		case 'Identifier':
		case 'MemberExpression':
			return factsOfName(builtIn(node, context));
		case 'ObjectExpression':
			return node.properties.flatMap((member): Fact[] => {
				if (member.type === 'SpreadElement') return within(member.argument);
				const name = nameOf(member.key);
				if (member.computed || /^(storage|__proto__$)/.test(name)) return ['anything'];
				// This is an option of `UrlStorageFactory`.
				return name === 'remember' ? within(member.value) : [name as Fact];
			});
		case 'CallExpression': {
			const callee = builtIn(node.callee, context);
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
function namesStorage(expression: Node | undefined, context: Context): boolean {
	const node = expression && followOptions(expression, context);
	if (!node) return false;
	if (node.type === 'ObjectExpression') {
		// A later `buildOptions` without a storage brings the default one back.
		const spreads = node.properties.filter((member) => member.type === 'SpreadElement');
		const last = spreads
			.map(({ argument }) => argument)
			.filter((part) => !hasNoStorage(part, context))
			.at(-1);
		return namesStorage(last, context);
	}
	if (node.type !== 'CallExpression') return !!storageNamed(builtIn(node, context));
	const callee = builtIn(node.callee, context);
	if (callee === 'buildOptions') {
		const [, storage, rest] = node.arguments;
		return (!rest || hasNoStorage(rest, context)) && namesStorage(storage, context);
	}
	return WRAPPERS.includes(callee!)
		? namesStorage(node.arguments[0], context)
		: !!storageNamed(callee);
}

/** True for a serializer, and for plain options. Spread over a storage, they leave it in place. */
function hasNoStorage(expression: Node, context: Context): boolean {
	const node = followOptions(expression, context);
	if (node.type === 'ObjectExpression') {
		// With a member of a storage, the call gets all steps anyway.
		return node.properties.every(
			(member) => member.type === 'Property' || hasNoStorage(member.argument, context)
		);
	}
	const name = builtIn(node.type === 'CallExpression' ? node.callee : node, context);
	return SERIALIZER.test(name ?? '');
}

function factsOfInitial(initial: Node, isRaw: boolean, context: Context): Fact[] {
	if (isRaw || !isJsonLiteral(initial, context)) return ['rich initial'];
	if (!isData(initial, context)) return ['text initial'];
	return hasEmptyObject(initial) ? ['record initial'] : [];
}

export function factsOfCall(isRaw: boolean, context: Context): Fact[] {
	const [initial, , options] = context.call.arguments;
	const facts = [...factsOfInitial(initial, isRaw, context), ...factsOfOptions(options, context)];
	return namesStorage(options, context) ? facts : [...facts, 'local storage'];
}
