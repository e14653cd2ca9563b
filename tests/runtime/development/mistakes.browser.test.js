// A mistake gets one warning in development, which names the key and the right form. A right call is silent.
import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.js';

const browser = useBrowser();

/** Runs the code twice, and gives the warnings. */
async function warningsOf(code, stored) {
	if (stored) await browser.page.evaluate((text) => void (localStorage.k = text), stored);
	await browser.run(`async () => {
		const { buildOptions, BrowserSessionStorage, BrowserIndexedDBStorage, DevalueSerializer } = lib;
		const own = { storageRead: () => null, storageWrite() {} };
		for (const round of [1, 2]) {
			${code};
			await lib.sleep(50);
		}
	}`);
	return browser.page.logs;
}
const withOptions = (options) => `let v = $persist(0, 'k', ${options})`;
const warning = (words) => [
	expect.stringMatching(new RegExp(`^warning: .* "k": .*${words.join('.*')}`))
];

test.each([
	["{ storage: 'session' }", '`storage`', 'buildOptions\\(undefined, BrowserSessionStorage'],
	["{ storage: 'indexedDB' }", '`storage`', 'BrowserIndexedDBStorage'],
	['{ storage: sessionStorage }', '`storage`', 'buildOptions'],
	["{ ...own, storage: 'cookie' }", '`storage`', 'BrowserCookieStorage'],
	['{ serializer: JSON }', '`serializer`', 'buildOptions\\(serializer'],
	[
		'buildOptions(undefined, BrowserSessionStorage, { syncTabs: false })',
		'syncTabs',
		'sync: false'
	],
	['{ partialize: (state) => state }', 'partialize', 'pick'],
	['{ onWriteError() {} }', 'onWriteError', 'onError'],
	['{ debounse: 300 }', 'debounse', '`debounce`'],
	['{ ...own, throtle: 300 }', 'throtle', '`throttle`'],
	['{ TTL: 300 }', 'TTL', '`ttl`'],
	["{ form: { key: 'old' } }", 'form', '`from`'],
	['{ migrate: { 1: (v) => v } }', 'without `version`', 'version: 1'],
	['{ version: 1, migrate: (v) => v }', 'a step for each version', 'version: 1'],
	['buildOptions(BrowserSessionStorage)', 'first argument', 'buildOptions\\(undefined'],
	['{ ...buildOptions(BrowserSessionStorage, DevalueSerializer) }', 'first argument']
])('the options %s get a warning', async (options, ...words) => {
	expect(await warningsOf(withOptions(options))).toEqual(warning(words));
});

test.each([
	'{ debounce: 1, throttle: 5, ttl: 1e9, sync: false, writeInitial: false, mergeDefaults: true }',
	'{ version: 1, migrate: { 1: (v) => v }, onError() {}, enabled: () => true }',
	"{ ...own, name: 'mine', storage: new Map(), serializer: JSON, pack() {}, items: [] }",
	'buildOptions(DevalueSerializer, BrowserIndexedDBStorage)',
	'buildOptions(...Array(2).fill({ ...DevalueSerializer, ...own }))',
	'{ storage: undefined }'
])('the options %s are right', async (options) => {
	expect(await warningsOf(withOptions(options))).toEqual([]);
});

test.each([
	['{"a":2}', '{ a: 1, labels: [] }', '`labels`', 'mergeDefaults'],
	['{"font":{}}', '{ font: { size: 1 } }', '`font.size`', 'mergeDefaults'],
	['"text"', '{ a: 1 }', 'a string', 'an object', '`schema`'],
	['"text"', '[]', 'a string', 'a list', '`schema`'],
	['{"tags":{}}', '{ tags: [] }', '`tags` is an object', '`schema`']
])('stored %s gets a warning where initial is %s', async (stored, initial, ...words) => {
	expect(await warningsOf(`let v = $persist(${initial}, 'k')`, stored)).toEqual(warning(words));
});

test('so does a value that loads late', async () => {
	const code = `await BrowserIndexedDBStorage.storageWrite('k', '{"a":2}');
		let v = $persist({ a: 1, labels: [] }, 'k', BrowserIndexedDBStorage);
		await $persist.of(v).loaded`;
	expect(await warningsOf(code)).toEqual(warning(['`labels`']));
});

test.each([
	['{"a":2}', "{ a: 1, labels: [] }, 'k', { mergeDefaults: true }"],
	['{"a":2}', "{ a: 1, labels: [] }, 'k', { mergeDefaults: false }"],
	['{"a":2}', "{ a: 1, token: '' }, 'k', { omit: ['token'] }"],
	['{"a":2}', "{ a: 1, later: undefined, method() {} }, 'k'"],
	['{"user":null,"rows":[]}', "{ user: { name: '' }, rows: [{ id: 1 }] }, 'k'"],
	['{"name":"Ann"}', "null, 'k'"],
	['"text"', "[], 'k', { schema: (value) => [value] }"]
])('stored %s is right for $persist(%s)', async (stored, given) => {
	expect(await warningsOf(`let v = $persist(${given})`, stored)).toEqual([]);
});

test.each([
	['cart = []', warning(['`\\$persist.of\\(variable\\).loaded`', 'reset\\(\\)'])],
	["cart = [...cart, 'b']", []],
	['$persist.of(cart).reset()', []],
	['$persist.of(cart).loaded.then(() => (cart = []))', []]
])('%s on mount, before IndexedDB has loaded', async (code, wanted) => {
	await browser.run(() => lib.BrowserIndexedDBStorage.storageWrite('k', '["a"]'));
	await browser.page.mount(`<script>
		import { onMount } from 'svelte';
		import { BrowserIndexedDBStorage } from 'svelte-persist-rune/options';
		let cart = $persist([], 'k', BrowserIndexedDBStorage);
		export const handle = $persist.of(cart);
		onMount(() => void (${code}));
	</script>`);
	await browser.page.evaluate('app.handle.flush()');
	expect(browser.page.logs).toEqual(wanted);
});

test.each([
	["{ pick: ['a'] }", "{ pick: ['b'] }", warning(['`pick`', 'a key of its own'])],
	["{ omit: ['a'] }", '{}', warning(['`omit`'])],
	["{ pick: ['a', 'b'] }", "{ pick: ['b', 'a'] }", []],
	["{ pick: ['a'] }", "{ ...BrowserSessionStorage, pick: ['b'] }", []]
])('two variables of one key, with %s and %s', async (first, second, wanted) => {
	const declare = (name, options) =>
		`const ${name} = $persist({ a: 1, b: 2 }, 'k', { mergeDefaults: false, ...${options} });`;
	expect(await warningsOf(declare('one', first) + declare('two', second))).toEqual(wanted);
});
