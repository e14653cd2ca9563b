import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { bundle, bundleApp } from '../support/bundle.js';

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

	/** The same code with `$state`, and without the imports and options of the rune. */
	const withoutRune = (text) =>
		text
			.replace(/\$persist\((.*?), '\w+'.*\);/g, '$state($1);')
			.replace(/^(import .*(svelte-persist-rune|stored\.js)|const options =).*/gm, '');

	test.each([
		['flags', 4700],
		['shared-options', 20_000],
		['indexed-db', 20_000]
	])('the app %s grows by at most %i', async (app, budget) => {
		const folder = `fixtures/sizes/${app}`;
		async function sizeWith(change) {
			const read = (name) => [name, change(readFileSync(`${folder}/${name}`, 'utf8'))];
			return bundleApp(Object.fromEntries(readdirSync(folder).map(read)));
		}
		const [before, after] = [await sizeWith(withoutRune), await sizeWith(String)];
		console.log(`${app}: ${after.bytes - before.bytes} bytes`);
		expect(before.code).not.toContain('pagehide');
		expect(after.bytes - before.bytes).toBeLessThanOrEqual(budget);
	});

	test.each([
		["$persist(0, 'k')", 4500],
		["$persist([], 'k')", 9800],
		["$persist([], 'k', { debounce: 100 })", 10_600],
		["$persist([], 'k', o.BrowserSessionStorage)", 10_400],
		["$persist([], 'k', o.BrowserCookieStorage)", 14_000],
		["$persist([], 'k', o.BrowserIndexedDBStorage)", 17_800],
		["$persist([], 'k', o.addEncryptionStorage(o.BrowserLocalStorage, window.key))", 20_400],
		["$persist({ tags: {} }, 'k')", 10450],
		["$persist(window.defaults, 'k')", 11500]
	])('%s adds at most %i', (call, budget) =>
		expectAdded(
			call,
			`import * as o from 'svelte-persist-rune/options'; ${USUAL} let count = ${call};`,
			`${USUAL} let count = $state(0);`,
			budget
		)
	);

	test.each([
		['UrlStorage', 4000],
		["UrlStorageFactory({ history: 'push', remember: BrowserLocalStorage })", 5400]
	])('%s adds at most %i to the same call without it', (storage, budget) => {
		const script = (
			more
		) => `import { UrlStorage, UrlStorageFactory } from 'svelte-persist-rune/url';
				import { BrowserLocalStorage } from 'svelte-persist-rune/options';
				${USUAL} let count = $persist({ q: '', tags: [], page: 1 }, 'k'${more});`;
		return expectAdded(storage, script(`, ${storage}`), script(''), budget);
	});

	test.each([
		['{ debounce: 100 }', "$persist([], 'k', X)"],
		['o.BrowserSessionStorage', "$persist(0, 'k', X)"],
		['o.BrowserCookieStorage', "$persist(0, 'k', o.buildOptions(undefined, X))"],
		['0', "$persist(X, 'k')"]
	])('a constant for %s in %s adds at most 200', (value, call) => {
		const start = `import * as o from 'svelte-persist-rune/options'; ${USUAL}`;
		return expectAdded(
			`a constant for ${value}`,
			`${start} const X = ${value}; let count = ${call};`,
			`${start} let count = ${call.replace('X', value)};`,
			200
		);
	});

	test('in an app of one counter, with those parts of Svelte, it adds at most 5850', () =>
		expectAdded('bare app', "let count = $persist(0, 'k');", 'let count = $state(0);', 5850));

	test.each([
		["$persist([], 'k', { enabled: () => true })", 2800],
		["$persist([], 'k', { from: { key: 'old' } })", 6550],
		["$persist([], 'k', { identify: (row) => row.sku })", 730],
		["$persist([], 'k', { omit: ['token'] })", 1500],
		["$persist([], 'k', { version: 1 })", 2400],
		["$persist([], 'k', o.ModelSerializer)", 10_800],
		["$persist([], 'k', window.options)", 9000],
		["$persist([], 'k', o.switchStorage(window.choose))", 9900],
		["$persist([], 'k', {}); window.used = resetAll", 2350]
	])('%s adds at most %i to a call with empty options', (call, budget) => {
		const script = (code) =>
			`import { resetAll } from 'svelte-persist-rune'; import * as o from 'svelte-persist-rune/options'; ${USUAL} let count = ${code};`;
		return expectAdded(call, script(call), script("$persist([], 'k', {})"), budget);
	});

	const BASE = `${USUAL} let count = $persist(0, 'k', {}); window.handle = $persist.of(count);`;
	test.each([
		['options', 'buildOptions', 440],
		['options', 'JsonSerializerFactory', 60],
		['options', 'ModelSerializerFactory', 9700],
		['options', 'DevalueSerializer', 3750],
		['options', 'SuperJsonSerializer', 5600],
		['options', 'ESSerializerSerializer', 5350],
		['options', 'MacfjaSerializer', 2750],
		['options', 'NextJsonSerializer', 10400],
		['options', 'TextSerializer', 150],
		['options', 'BrowserSessionStorage', 310],
		['options', 'MemoryStorage', 250],
		['options', 'BrowserCookieStorage', 3050],
		['options', 'BrowserIndexedDBStorage', 6950],
		['options', 'ChromeStorageFactory', 580],
		['options', 'fromUnstorage', 840],
		['options', 'addPrefixStorage', 860],
		['options', 'addEncryptionStorage', 9800],
		['options', 'addCompressionStorage', 6650],
		['transfer', 'exportValues', 960],
		['transfer', 'importValues', 2100],
		['history', 'createHistory', 1370],
		['store', 'persistStore', 9450],
		['revalidate', 'revalidate', 5600]
	])('%s: %s adds at most %i', (entry, name, budget) =>
		expectAdded(
			name,
			`import { ${name} } from 'svelte-persist-rune/${entry}'; ${BASE} window.used = ${name};`,
			BASE,
			budget
		)
	);
});
