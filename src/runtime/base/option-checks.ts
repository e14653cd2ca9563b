import type { Options } from './options.js';

/** The members of a serializer and a storage. */
export const METHODS = [
	'serialize',
	'deserialize',
	'storageRead',
	'storageWrite',
	'storageRemove',
	'storageSubscribe',
	'storageUpdate',
	'storageKeys'
] as const;

/** In development, marks options that were built with a storage in the serializer's place. */
export const STORAGE_FIRST = /* @__PURE__ */ Symbol.for('svelte-persist-rune.storage-first');

/** In development, marks options that were built with two storages. */
export const STORAGE_REPLACED = /* @__PURE__ */ Symbol.for('svelte-persist-rune.storage-replaced');

/** Refuses, in development, options that cannot mean what their author wanted. */
export function checkOptions(options: Options): void {
	function demand(condition: boolean, name: string, rule: string): void {
		if (!condition) throw new TypeError(`[svelte-persist-rune] \`${name}\` ${rule}.`);
	}
	const unset = (name: keyof Options): boolean => options[name] === undefined;

	const isPlain = Object.getPrototypeOf(options) === Object.prototype;
	demand(isPlain, 'options', 'must be a plain object: pass instances to `buildOptions`');
	for (const name of [...METHODS, 'onError', 'enabled', 'identify', 'merge'] as const) {
		demand(unset(name) || typeof options[name] === 'function', name, 'must be a function');
	}
	demand(
		unset('storageRead') === unset('storageWrite'),
		'storageRead',
		'and `storageWrite` go together'
	);
	for (const name of ['debounce', 'throttle', 'ttl'] as const) {
		const valid = Number.isFinite(options[name]) && options[name]! >= 0;
		demand(unset(name) || valid, name, 'must be a number of milliseconds');
	}
	const { version = 0 } = options;
	demand(Number.isSafeInteger(version) && version >= 0, 'version', 'must be a whole number');
	for (const name of ['pick', 'omit'] as const) {
		const paths = options[name] ?? [];
		const valid = Array.isArray(paths) && paths.every((path) => typeof path === 'string');
		demand(valid, name, 'must be an array of dotted paths');
	}
	for (const source of [options.from === undefined ? [] : options.from].flat()) {
		const { key, storageRead, storageWrite, deserialize } = source ?? {};
		const valid =
			['undefined', 'string', 'function'].includes(typeof key) &&
			!storageRead === !storageWrite &&
			(key ?? storageRead ?? deserialize) !== undefined;
		demand(valid, 'from', 'must be `{ key }`, a storage, a serializer, a mix of them, or a list');
	}
}
