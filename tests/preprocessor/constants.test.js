// A `const` of the same file is followed, but only where nothing can have changed it before the call.
import { describe, expect, test } from 'vitest';
import * as runtime from '../../dist/runtime/setups.js';
import { STEP_ORDER } from '../../dist/preprocessor/steps.js';
import { transformComponent, transformScript } from '../../dist/preprocessor/transform.js';

const IMPORTS = `import * as o from 'svelte-persist-rune/options';
	import { resetAll } from 'svelte-persist-rune';
	import { UrlStorageFactory } from 'svelte-persist-rune/url';
	import { imported, touch } from './other.js';`;

/** What the call takes from the runtime. */
function partsOf(source) {
	const { code } = source.includes('<script')
		? transformComponent(source.replace(/<script.*?>/, `$&${IMPORTS}`), 'a.svelte')
		: transformScript(IMPORTS + source, 'a.svelte.ts');
	return code
		.match(/(?<=__persist\d+\.)\w+/g)
		.filter((name) => !name.endsWith('Field'))
		.join();
}

const USE = `let v = $persist([], 'k', options);`;
const LATER = `class A { v = $persist([], 'k', options); }`;
const DEBOUNCE = 'const options = { debounce: 1 };';

describe('it costs what the call written out does:', () => {
	test.each([
		[DEBOUNCE + USE],
		[DEBOUNCE + LATER],
		[LATER + DEBOUNCE],
		[`export ${DEBOUNCE} const other = o.MemoryStorage; ${USE} touch();`],
		[`export const options = Object.freeze({ debounce: 1 } as const); touch(options); ${LATER}`],
		[`const options = { debounce: 1 } satisfies Options; let w: typeof options; ${LATER}`],
		[`const first = { debounce: 1 }; const options = first; ${LATER}`],
		[`const first = { debounce: 1 }; const options = { ...first }; ${LATER}`],
		[`${DEBOUNCE} touch(options.debounce, { ...options }); const { debounce } = options; ${LATER}`],
		[`const options = { ttl: 1 }; function f() { ${DEBOUNCE} ${USE} }`],
		[`<script module>${DEBOUNCE}</script><script>${USE}</script><p>More options</p>`],
		[`<script>${DEBOUNCE}${LATER}</script>{options.debounce}`],
		[`<script>${DEBOUNCE}</script>{let v = $persist([], 'k', options)}`]
	])('%s', (source) => {
		expect(partsOf(source)).toBe(partsOf(`let v = $persist([], 'k', { debounce: 1 });`));
	});

	test.each([
		['o.BrowserSessionStorage', 'X'],
		['o.BrowserCookieStorageFactory({ maxAge: 1 })', 'o.buildOptions(undefined, X)'],
		['o.DevalueSerializer', '{ ...o.BrowserIndexedDBStorage, ...X }'],
		[`o.addPrefixStorage(o.MemoryStorage, 'p')`, 'o.addCompressionStorage(X)'],
		['{ version: 1 }', 'o.buildOptions(undefined, o.BrowserIndexedDBStorage, X)'],
		['o.BrowserLocalStorage', 'UrlStorageFactory({ remember: X })']
	])('%s in %s', (value, options) => {
		const call = `class A { v = $persist([], 'k', ${options}); }`;
		const parts = partsOf(
			`const X = ${value}; const logOut = () => resetAll(X); X.storageKeys(); ${call}`
		);
		expect([parts, parts.includes('allSteps')]).toEqual([partsOf(call.replace('X', value)), false]);
	});

	test.each([
		['0', 'X', 'scalar'],
		['-1', 'X', 'scalar'],
		[`'light' as Theme`, 'X', 'scalar'],
		['60 * 1000', 'X', 'scalar'],
		['null', 'X', 'literal'],
		['16', '{ size: X }', 'literal'],
		['{ size: 16 }', 'X', 'deep'],
		['imported', 'X', 'deep'],
		['void 0', 'X', 'deep'],
		['X', 'X', 'deep']
	])('%s in the initial value %s is %s', (value, initial, setup) => {
		expect(partsOf(`export const X = ${value}; let v = $persist(${initial}, 'k');`)).toBe(
			`createVariable,${setup}`
		);
	});
});

test.each([
	`let options = { debounce: 1 }; ${LATER}`,
	`const options = imported; ${USE}`,
	`const options = { ...imported }; ${USE}`,
	`const { options } = { options: {} }; ${USE}`,
	`const options = { ...options }; ${USE}`,
	`const a = options; const options = a; ${USE}`,
	`const options = { __proto__: imported }; ${USE}`,
	`const Object = imported; const options = Object.freeze({}); ${USE}`,
	`${DEBOUNCE} function f(options) { ${USE} }`,
	`export ${DEBOUNCE} ${LATER}`,
	`export ${DEBOUNCE} touch(); ${USE}`,
	`export ${DEBOUNCE} await 0; ${USE}`,
	`${DEBOUNCE} export { options }; ${LATER}`,
	`${DEBOUNCE} export const alias = options; ${LATER}`,
	`const inner = {}; inner.ttl = 1; const options = { ...inner }; ${USE}`,
	...[
		'options.ttl = 1',
		'(options as any).ttl ??= 1',
		'options[imported] = 1',
		'options.ttl++',
		'delete options.debounce',
		'({ a: options.ttl } = imported)',
		'[options.ttl] = imported',
		'for (options.ttl of imported);',
		'Object.assign(options, imported)',
		'touch(options)',
		'touch({ options })',
		'touch([options])',
		'touch(...[options])',
		'touch(() => options)',
		'touch(imported ?? options)',
		'options.setUp()',
		'const alias = options; alias.ttl = 1',
		'window.all = options',
		'o.buildOptions(undefined, undefined, { from: options }).from.ttl = 1',
		`eval('options.ttl = 1')`
	].map((change) => `${DEBOUNCE} ${LATER} ${change};`),
	...[
		'<button onclick={() => (options.ttl = 1)}></button>',
		'<input bind:value={options.ttl} />',
		'<Child {options} />',
		'{#if true}{@const alias = options}{(alias.ttl = 1)}{/if}',
		'{options} {#broken'
	].map((markup) => `<script>${DEBOUNCE}${LATER}</script>${markup}`),
	`<script module>${DEBOUNCE}${LATER}</script><script>options.ttl = 1;</script>`,
	`<script>${DEBOUNCE}</script><List let:options>{let v = $persist([], 'k', options)}</List>`
])('it takes all steps for %s', (source) => {
	expect(partsOf(source)).toContain('allSteps');
});

test.each([
	[`const K = 'k'; let v = $persist(0, K);`, false],
	['const P = `app`, N = 1; let v = $persist(0, `${P}:${N}`);', false],
	[`const P = 'app'; let v = $persist(0, P + ':k');`, false],
	['const K = `${imported}`; let v = $persist(0, K);', false],
	[`const K = 1; let v = $persist(0, K);`, true],
	[`let K = 'k'; let v = $persist(0, K);`, true],
	['const P = `app`; let v = $persist(0, `${P}:${imported}`);', true],
	['const K = $derived(`${imported}`); let v = $persist(0, K);', true],
	['<script></script>{#if true}{@const K = `${imported}`}{let v = $persist(0, K)}{/if}', true],
	[
		'<script>const i = 0;</script>{#each imported as _, i}{let v = $persist(0, `${i}`)}{/each}',
		true
	]
])('whether the key of %s is watched: %s', (source, isWatched) => {
	expect(partsOf(source).includes('keyed')).toBe(isWatched);
});

test('the transform names the steps of the runtime, in their order', () => {
	expect(STEP_ORDER.map((name) => runtime[name])).toEqual(runtime.allSteps);
});
