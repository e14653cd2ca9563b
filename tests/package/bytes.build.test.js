import { describe, expect, test } from 'vitest';
import { bundle } from '../support/bundle.js';

describe('bytes after gzip', () => {
	// The parts of Svelte that the runtime uses, and that nearly every app has already.
	const USUAL =
		'const list = $state([]); const size = $derived(list.length); $effect(() => console.log(size));';
	const sizes = new Map();
	async function size(script) {
		if (!sizes.has(script)) sizes.set(script, (await bundle(script)).bytes);
		return sizes.get(script);
	}
	async function expectAdded(name, script, base, budget) {
		const added = (await size(script)) - (await size(base));
		console.log(`${name}: ${added} bytes`);
		expect(added).toBeLessThanOrEqual(budget);
	}

	test.each([
		["$persist(0, 'k')", 4500],
		["$persist([], 'k')", 9800],
		["$persist([], 'k', { debounce: 100 })", 10_600],
		["$persist([], 'k', o.BrowserSessionStorage)", 10_400],
		["$persist([], 'k', o.BrowserCookieStorage)", 14_000],
		["$persist([], 'k', o.BrowserIndexedDBStorage)", 17_800],
		["$persist([], 'k', o.addEncryptionStorage(o.BrowserLocalStorage, window.key))", 20_400],
		["$persist({ tags: {} }, 'k')", 9400],
		["$persist(window.defaults, 'k')", 10_400]
	])('%s adds at most %i', (call, budget) =>
		expectAdded(
			call,
			`import * as o from 'svelte-persist-rune/options'; ${USUAL} let count = ${call};`,
			`${USUAL} let count = $state(0);`,
			budget
		)
	);

	test.each([
		'UrlStorage',
		"UrlStorageFactory({ history: 'push', remember: BrowserLocalStorage })"
	])('%s adds at most 3000 to the same call without it', (storage) => {
		const script = (
			more
		) => `import { UrlStorage, UrlStorageFactory } from 'svelte-persist-rune/url';
				import { BrowserLocalStorage } from 'svelte-persist-rune/options';
				${USUAL} let count = $persist({ q: '', tags: [], page: 1 }, 'k'${more});`;
		return expectAdded(storage, script(`, ${storage}`), script(''), 3000);
	});

	test('in an app of one counter, with those parts of Svelte, it adds at most 5400', () =>
		expectAdded('bare app', "let count = $persist(0, 'k');", 'let count = $state(0);', 5400));

	test.each([
		["$persist([], 'k', { enabled: () => true })", 2600],
		["$persist([], 'k', { from: { key: 'old' } })", 4500],
		["$persist([], 'k', { identify: (row) => row.sku })", 800],
		["$persist([], 'k', { omit: ['token'] })", 1550],
		["$persist([], 'k', { version: 1 })", 2050],
		["$persist([], 'k', o.DevalueSerializer)", 1],
		["$persist([], 'k', o.ModelSerializer)", 1],
		["$persist([], 'k', window.options)", 8300],
		["$persist([], 'k', {}); window.used = resetAll", 2000]
	])('%s adds at most %i to a call with empty options', (call, budget) => {
		const script = (code) =>
			`import { resetAll } from 'svelte-persist-rune'; import * as o from 'svelte-persist-rune/options'; ${USUAL} let count = ${code};`;
		return expectAdded(call, script(call), script("$persist([], 'k', {})"), budget);
	});

	const BASE = `${USUAL} let count = $persist(0, 'k', {}); window.handle = $persist.of(count);`;
	test.each([
		['options', 'buildOptions', 400],
		['options', 'JsonSerializerFactory', 150],
		['options', 'ModelSerializerFactory', 5000],
		['options', 'DevalueSerializer', 3800],
		['options', 'SuperJsonSerializer', 5400],
		['options', 'ESSerializerSerializer', 5100],
		['options', 'MacfjaSerializer', 2500],
		['options', 'NextJsonSerializer', 10000],
		['options', 'TextSerializer', 200],
		['options', 'switchStorage', 400],
		['options', 'BrowserSessionStorage', 250],
		['options', 'MemoryStorage', 200],
		['options', 'BrowserCookieStorage', 3000],
		['options', 'BrowserIndexedDBStorage', 6800],
		['options', 'ChromeStorageFactory', 550],
		['options', 'fromUnstorage', 800],
		['options', 'addPrefixStorage', 680],
		['options', 'addEncryptionStorage', 9400],
		['options', 'addCompressionStorage', 6400],
		['transfer', 'exportValues', 1000],
		['transfer', 'importValues', 2000],
		['history', 'createHistory', 1400],
		['store', 'persistStore', 8400],
		['revalidate', 'revalidate', 5300]
	])('%s: %s adds at most %i', (entry, name, budget) =>
		expectAdded(
			name,
			`import { ${name} } from 'svelte-persist-rune/${entry}'; ${BASE} window.used = ${name};`,
			BASE,
			budget
		)
	);
});
