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
		["$persist(0, 'k')", 8500],
		["$persist([], 'k')", 14900],
		["$persist([], 'k', {})", 15600]
	])('%s adds at most %i', (call, budget) =>
		expectAdded(call, `${USUAL} let count = ${call};`, `${USUAL} let count = $state(0);`, budget)
	);

	test('in an app of one counter, with those parts of Svelte, it adds at most 9500', () =>
		expectAdded('bare app', "let count = $persist(0, 'k');", 'let count = $state(0);', 9500));

	test.each([
		["$persist([], 'k', { enabled: () => true })", 500],
		["$persist([], 'k', { from: { key: 'old' } })", 2000],
		["$persist([], 'k', { identify: (row) => row.sku })", 400],
		["$persist([], 'k', { omit: ['token'] })", 500],
		["$persist([], 'k', { version: 1 })", 450],
		["$persist([], 'k', window.options)", 4000],
		["$persist([], 'k', {}); window.used = resetAll", 1200]
	])('%s adds at most %i to a call with empty options', (call, budget) => {
		const script = (code) =>
			`import { resetAll } from 'svelte-persist-rune'; ${USUAL} let count = ${code};`;
		return expectAdded(call, script(call), script("$persist([], 'k', {})"), budget);
	});

	const BASE = `${USUAL} let count = $persist(0, 'k', {}); window.handle = $persist.of(count);`;
	test.each([
		['options', 'buildOptions', 300],
		['options', 'JsonSerializerFactory', 150],
		['options', 'DevalueSerializer', 3800],
		['options', 'SuperJsonSerializer', 5200],
		['options', 'ESSerializerSerializer', 4700],
		['options', 'MacfjaSerializer', 2100],
		['options', 'NextJsonSerializer', 10000],
		['options', 'TextSerializer', 200],
		['options', 'switchStorage', 400],
		['options', 'BrowserSessionStorage', 100],
		['options', 'MemoryStorage', 150],
		['options', 'BrowserCookieStorage', 2600],
		['options', 'BrowserIndexedDBStorage', 5700],
		['options', 'ChromeStorageFactory', 400],
		['options', 'fromUnstorage', 650],
		['options', 'addPrefixStorage', 680],
		['options', 'addEncryptionStorage', 9900],
		['options', 'addCompressionStorage', 6400],
		['history', 'createHistory', 600],
		['store', 'persistStore', 4100],
		['revalidate', 'revalidate', 3700]
	])('%s: %s adds at most %i', (entry, name, budget) =>
		expectAdded(
			name,
			`import { ${name} } from 'svelte-persist-rune/${entry}'; ${BASE} window.used = ${name};`,
			BASE,
			budget
		)
	);
});
