// Replacing `$state` by `$persist` changes nothing, except that the value is still there tomorrow.
import { describe, expect, test } from 'vitest';
import { fc } from '../../support/arbitraries.js';
import { useBrowser } from '../../support/browser.js';
import { print, program } from '../../support/programs.js';

const browser = useBrowser();
const { run } = browser;

test(
	'generated programs do the same with $state and with $persist',
	{ timeout: 200_000 },
	async () => {
		const programs = fc.sample(program, Number(process.env.PROGRAMS ?? 120));
		for (let from = 0; from < programs.length; from += 20) {
			const batch = programs.slice(from, from + 20);
			const pairs = batch.map((each, n) => `[${print(each)}, ${print(each, `p${from + n}`)}]`);
			const results = await run(`async () => {
			const results = [];
			for (const [plain, persisted] of [${pairs}]) {
				results.push([await plain(true), await persisted(true), await persisted(false)]);
			}
			return results;
		}`);
			results.forEach(([plain, persisted, reloaded], n) => {
				const source = print(batch[n], 'p');
				expect(persisted, source).toEqual(plain);
				// Only a proxy can list a whole number after other keys.
				const before = JSON.stringify(JSON.parse(plain.at(-1).values));
				expect(reloaded[0].values, source).toBe(before);
			});
		}
	}
);

describe('a call that names another one', () => {
	test.each([
		[
			"let user = $persist({ name: 'a' }, 'user'); let note = $persist(user.name, 'note');",
			'note',
			'a!'
		],
		["const id = $persist('x', 'id'); let note = $persist('', id);", 'x', '!'],
		["const id = $persist('x', 'id'); let note = $persist('', 'note:' + id);", 'note:x', '!'],
		["let v = $persist(0, 'v'), note = $persist.raw('', 'note', { version: v });", 'note', '!']
	])('%s', async (declarations, key, value) => {
		await browser.page.mount(
			`<script>${declarations}</script><button onclick={() => (note += '!')}>{note}</button>`
		);
		await browser.page.click('button');
		await expect
			.poll(() => browser.page.evaluate((key) => localStorage[key], key))
			.toBe(`"${value}"`);
	});
});

describe.each(['{}', 'DevalueSerializer', 'BrowserIndexedDBStorage'])(
	'after a reload, with %s',
	(options) => {
		test('accessors, methods and dates of initial keep working', async () => {
			async function visit(options) {
				const v = $persist(
					{
						items: [],
						at: new Date(0),
						log: [{ at: new Date(0) }],
						inner: {
							celsius: 0,
							get kelvin() {
								return this.celsius + 273;
							},
							set kelvin(value) {
								this.celsius = value - 273;
							}
						},
						get count() {
							return this.items.length;
						}
					},
					'k',
					lib.evaluate(`(${options})`, lib)
				);
				await $persist.of(v).loaded;
				v.items.push(1);
				v.inner.kelvin += 10;
				v.at = new Date(+v.at + 5);
				v.log.push({ at: v.at });
				await $persist.of(v).flush();
				return [v.count, v.inner.celsius, v.at.getTime(), v.log.map(({ at }) => at.getTime())];
			}
			await run(visit, options);
			await browser.page.reload();
			expect(await run(visit, options)).toEqual([2, 20, 10, [0, 5, 10]]);
		});

		test.each(['constructor', 'toString', 'valueOf', 'hasOwnProperty', 'length'])(
			'a field named %s is there',
			async (name) => {
				async function visit([options, name, assigns]) {
					let v = $persist({}, 'k', lib.evaluate(`(${options})`, lib));
					await $persist.of(v).loaded;
					if (assigns) v = { [name]: 1, cat: 2 };
					await $persist.of(v).flush();
					return JSON.stringify(v);
				}
				for (const assigns of [true, false, false]) {
					expect(await run(visit, [options, name, assigns])).toBe(`{"${name}":1,"cat":2}`);
					await browser.page.reload();
				}
			}
		);
	}
);

test('a method of initial is there after a reload', async () => {
	const result = await run(() => {
		localStorage.k = '{"n":2}';
		const v = $persist(
			{
				n: 0,
				twice() {
					return this.n * 2;
				}
			},
			'k'
		);
		return v.twice();
	});
	expect(result).toBe(4);
});

test('the order of keys follows another tab, and is not written back', async () => {
	const result = await run(async () => {
		const v = $persist({ b: 1, a: 2, inner: { y: 1, x: 2 } }, 'k');
		const keys = $derived(`${Object.keys(v)} ${Object.keys(v.inner)}`);
		const before = keys;
		await lib.sleep();
		localStorage.k = '{"inner":{"x":2,"y":1},"a":2,"b":1}';
		await $persist.of(v).reload();
		await $persist.of(v).flush();
		return [before, keys, localStorage.k];
	});
	expect(result).toEqual(['b,a,inner y,x', 'inner,a,b x,y', '{"inner":{"x":2,"y":1},"a":2,"b":1}']);
});

test('two bundles on one page share a key', async () => {
	function declare(name) {
		let n = $persist(0, 'k');
		window[name] = { click: () => n++, read: () => n };
	}
	await run(declare, 'one');
	await run(declare, 'two', '/second/');
	for (const name of ['one', 'one', 'one', 'two']) await browser.page.evaluate(`${name}.click()`);
	await expect.poll(() => browser.page.evaluate('[one.read(), two.read()]')).toEqual([4, 4]);
});

describe.each(['$state({})', "$persist({}, 'k')"])('with %s', (call) => {
	test.each([
		['the script', 'function add() { (v.list ??= []).push(1); }', 'add'],
		['the markup', '', '() => (v.list ??= []).push(1)']
	])('Svelte warns of a stale assignment in %s', async (_, script, handler) => {
		await browser.page.mount(`<script>let v = ${call}; ${script}</script>
			<button onclick={${handler}}>{v.list?.length}</button>`);
		await browser.page.click('button');
		await expect.poll(() => browser.page.logs.join()).toContain('assignment_value_stale');
		expect(await browser.page.innerText('button')).toBe('0');
	});
});

test('a name that the markup declares again is left alone', async () => {
	await browser.page.mount(`<script>let v = $persist({}, 'k'); const rows = $state([{}]);</script>
		{#each rows as v}<button onclick={() => (v.list ??= []).length}>{!!v.list}</button>{/each}`);
	await browser.page.click('button');
	expect([
		await browser.page.innerText('button'),
		await browser.page.evaluate('localStorage.k')
	]).toEqual(['true', '{}']);
});

test('$inspect.trace names a private field as it is written', async () => {
	await browser.page.mount(`<script>
		class Box { #secret = $persist(0, 'k'); read = () => this.#secret; }
		const box = new Box();
		$effect(() => { $inspect.trace(); box.read(); });
	</script>`);
	await expect.poll(() => browser.page.logs.join()).toContain('Box.#secret');
	expect(browser.page.logs.join()).not.toMatch(/Box\.#__persist/);
});
