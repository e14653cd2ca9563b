// Options that do nothing, though their author clearly meant something.
import { METHODS, STORAGE_FIRST, STORAGE_REPLACED } from '../base/option-checks.js';
import type { Options, Storage } from '../base/options.js';
import { extensionOf } from '../features/extension.js';

const NAMES = [
	...['sync', 'writeInitial', 'debounce', 'throttle', 'version', 'migrate', 'mergeDefaults'],
	...['schema', 'ttl', 'pick', 'omit', 'enabled', 'from', 'identify', 'merge', 'afterMount'],
	'onError',
	...METHODS
];

const ON_ERROR = 'Write `{ onError(error) { … } }`.';
const LOADED = 'Await `$persist.of(variable).loaded`.';

/** The options of runed, svelte-persisted-store, svelte-persisted-state and zustand, with our form. */
const FOREIGN: Record<string, string> = {
	serializer:
		'Write `buildOptions(serializer)`, with a serializer that has `serialize` and `deserialize`.',
	syncTabs: 'Write `{ sync: false }`, or nothing to follow other tabs.',
	onWriteError: ON_ERROR,
	onParseError: ON_ERROR,
	onHydrationError: ON_ERROR,
	beforeRead: 'Write `{ schema: (stored) => value }`.',
	beforeWrite: "Write `{ omit: ['field'] }`, or give `serialize` and `deserialize`.",
	partialize: "Write `{ pick: ['field'] }` or `{ omit: ['field'] }`.",
	skipHydration: 'Write `{ afterMount: true }`.',
	onHydrated: LOADED,
	onRehydrateStorage: LOADED,
	connected: 'Write `{ enabled: () => isConnected }`.',
	cookieOptions: 'Write `buildOptions(undefined, BrowserCookieStorageFactory({ … }))`.',
	cookieExpireDays: 'Write `buildOptions(undefined, BrowserCookieStorageFactory({ expires }))`.',
	indexedDB: 'Write `buildOptions(undefined, BrowserIndexedDBStorageFactory({ … }))`.',
	name: "The key is the second argument: `$persist(initial, 'key')`."
};

const STORAGES: Record<string, string> = {
	local: 'BrowserLocalStorage',
	session: 'BrowserSessionStorage',
	cookie: 'BrowserCookieStorage',
	indexedDB: 'BrowserIndexedDBStorage'
};

/** True if one text becomes the other by adding, dropping, changing or swapping letters, so many times. */
function isWithin(a: string, b: string, steps: number): boolean {
	if (a && a[0] === b[0]) return isWithin(a.slice(1), b.slice(1), steps);
	if (!a || !b) return a.length + b.length <= steps;
	if (!steps) return false;
	const rests = [
		[a.slice(1), b],
		[a, b.slice(1)],
		[a.slice(1), b.slice(1)]
	];
	if (a[0] === b[1] && a[1] === b[0]) rests.push([a.slice(2), b.slice(2)]);
	return rests.some(([restOfA, restOfB]) => isWithin(restOfA, restOfB, steps - 1));
}

/** @param isOwn The storage is the app's, and so may have members of any name. */
function cureFor(name: string, options: Options, isOwn: boolean): string | undefined {
	const given = options as Record<string, unknown>;
	if (name === 'storage' || name === 'getStorage') {
		const named = typeof given[name] === 'string' && STORAGES[given[name]];
		if (isOwn && !named) return;
		const storage = named || STORAGES.session;
		return `Write \`buildOptions(undefined, ${storage})\`, from 'svelte-persist-rune/options'.`;
	}
	if (Object.hasOwn(FOREIGN, name) && !isOwn) return FOREIGN[name];
	// A short member of such a storage may well be one letter away from an option.
	if (isOwn && name.length < 7) return;
	const meant = NAMES.find(
		(each) =>
			given[each] === undefined &&
			isWithin(name.toLowerCase(), each.toLowerCase(), each.length < 7 ? 1 : 2)
	);
	return meant && `Did you mean \`${meant}\`?`;
}

/** What is wrong with the options of a call, each with its right form. */
export function* findOptionMistakes(options: Options & Storage): Generator<string> {
	const { name: storageName, label, locate, switches } = extensionOf(options);
	const isOwn = !(storageName ?? label ?? locate ?? switches);
	for (const [name, value] of Object.entries(options)) {
		const cure = value !== undefined && !NAMES.includes(name) && cureFor(name, options, isOwn);
		if (cure) yield `\`${name}\` is not an option, and has no effect. ${cure}`;
	}

	const form = 'Write `{ version: 1, migrate: { 1: (old) => next } }`.';
	if (typeof options.migrate === 'function')
		yield `\`migrate\` takes a step for each version. ${form}`;
	else if (options.migrate && options.version === undefined) {
		yield `\`migrate\` never runs without \`version\`. ${form}`;
	}
	if (STORAGE_REPLACED in options) {
		yield 'The third argument of `buildOptions` has a storage too, which replaces the second. Write `{ ...shared, ...storage }`.';
	}
	if (STORAGE_FIRST in options) {
		yield 'The first argument of `buildOptions` is the serializer. Write `buildOptions(undefined, storage)`.';
	}
}
