// The runtime changes only the objects that it has made.
import { describe, expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.js';

const browser = useBrowser();
const { run } = browser;

describe.each([
	'{}',
	'DevalueSerializer',
	'BrowserIndexedDBStorage',
	'{ ...MacfjaSerializer, ...BrowserCookieStorage }'
])('with %s', (options) => {
	describe.each([
		[
			'rows with ids',
			[
				{ id: 1, name: 'a' },
				{ id: 2, name: 'b' }
			]
		],
		[
			'rows without ids',
			[
				{ name: 'a', tags: [1] },
				{ name: 'b', tags: [2] }
			]
		],
		['lists', [['a'], ['b', 'c']]]
	])('and %s', (_, rows) => {
		async function declare({ options, rows }) {
			const given = lib.evaluate(`(${options})`, lib);
			class Model {
				rows = $persist(structuredClone(rows), 'rows', given);
				chosen = $persist(structuredClone(rows[1]), 'chosen', given);
				raw = $persist.raw(structuredClone(rows[1]), 'raw', given);
				nested = $persist({ row: structuredClone(rows[1]) }, 'nested', given);
			}
			const model = new Model();
			const handles = [
				$persist.of(model.rows),
				$persist.of(model.chosen),
				$persist.of(model.raw),
				$persist.of(model.nested)
			];
			const all = (method) => Promise.all(handles.map((handle) => handle[method]()));
			const choose = (at) => {
				model.chosen = model.raw = model.nested.row = model.rows[at];
				return all('flush');
			};
			Object.assign(window, { model, handles, all, choose });
			await all('flush');
		}
		const shown = (page) => () =>
			page.evaluate(
				'JSON.parse(JSON.stringify([model.rows, model.chosen, model.raw, model.nested.row]))'
			);

		test('a chosen row stays as it is when another tab chooses, and on a reset', async () => {
			const [here, there] = [browser.page, await browser.open()];
			for (const page of [here, there]) await page.run(declare, { options, rows });
			await here.evaluate('choose(0)');
			await expect.poll(shown(there)).toEqual([rows, rows[0], rows[0], rows[0]]);
			await there.evaluate('choose(1)');
			await expect.poll(shown(here)).toEqual([rows, rows[1], rows[1], rows[1]]);

			await here.evaluate('choose(0)');
			await here.evaluate('Promise.all(handles.slice(1).map((handle) => handle.reset()))');
			await here.evaluate(`all('flush')`);
			expect(await shown(here)()).toEqual([rows, rows[1], rows[1], rows[1]]);
			await expect.poll(shown(there)).toEqual([rows, rows[1], rows[1], rows[1]]);
		});
	});
});

describe.each([
	['the markup has assigned it a row', 'chosen = rows[0]', [{ id: 1, title: 'a' }]],
	[
		'it was pushed',
		`chosen.title = 'new'; rows.push(chosen)`,
		[
			{ id: 1, title: 'a' },
			{ id: 0, title: 'new' }
		]
	]
])('a variable that its script never assigns, after %s', (_, action, rows) => {
	test.each([
		['in the same tick', 'button.click(), app.handle.reset()'],
		['later', 'button.click(), new Promise(setTimeout).then(app.handle.reset)'],
		[
			'by another tab',
			`button.click(), new Promise(setTimeout).then(() => {
				localStorage.removeItem('chosen');
				return app.handle.reload();
			})`
		]
	])('is reset %s, and the row stays', async (_, reset) => {
		const { page } = browser;
		await page.mount(`<script>
			let rows = $persist([{ id: 1, title: 'a' }], 'rows');
			let chosen = $persist({ id: 0, title: 'none' }, 'chosen');
			const first = chosen.title;
			export const handle = $persist.of(chosen);
		</script>
		<button id="button" title={first} onclick={() => { ${action} }}>{JSON.stringify([rows, chosen])}</button>`);
		await page.evaluate(reset);
		await expect
			.poll(async () => JSON.parse(await page.textContent('button')))
			.toEqual([rows, { id: 0, title: 'none' }]);
		expect(JSON.parse(await page.evaluate('localStorage.rows'))).toEqual(rows);
	});
});

test('a constant list behind a <select> stays as it is', async () => {
	const source = `<script>
		export const langs = [{ id: 1 }, { id: 2 }, { id: 3 }];
		let lang = $persist(langs[0], 'k');
		export const current = () => lang.id;
	</script>
	<select bind:value={lang}>{#each langs as each}<option value={each}>{each.id}</option>{/each}</select>`;
	const pages = [browser.page, await browser.open()];
	for (const page of pages) await page.mount(source);
	for (const [at, page] of pages.entries()) {
		await page.selectOption('select', { index: at + 1 });
		await expect.poll(() => pages[1 - at].evaluate('app.current()')).toBe(at + 2);
	}
	for (const page of pages)
		expect(await page.evaluate('app.langs')).toEqual([{ id: 1 }, { id: 2 }, { id: 3 }]);
});

test.each(['$state({ tags: [] })', '{ tags: [] }', 'Object.freeze({ tags: [] })'])(
	"one user's edit stays out of the next user's entry, with %s as initial",
	async (defaults) => {
		await browser.page.mount(`<script>
			export const defaults = ${defaults};
			let user = $state('ann');
			export const prefs = $persist(defaults, \`k:\${user}\`);
			export const other = $persist(defaults, 'other');
			export const become = (name) => (user = name);
		</script>`);
		const result = await run(async () => {
			const { prefs, defaults, become } = window.app;
			prefs.tags.push('private');
			await lib.tick();
			become('ben');
			await lib.sleep();
			return [{ ...localStorage }, JSON.stringify([prefs, defaults])];
		});
		expect(result).toEqual([
			{ 'k:ann': '{"tags":["private"]}', 'k:ben': '{"tags":[]}', other: '{"tags":[]}' },
			'[{"tags":[]},{"tags":[]}]'
		]);
	}
);

test('collections and dates of initial are not shared between keys', async () => {
	const result = await run(async () => {
		const defaults = { set: new lib.SvelteSet(), map: new Map([[1, []]]), at: new Date(0) };
		const a = $persist(defaults, 'a', lib.DevalueSerializer);
		const b = $persist.raw(defaults, 'b', lib.DevalueSerializer);
		a.set.add(1);
		a.map.get(1).push(1);
		a.at.setTime(5);
		return [b, defaults].map(({ set, map, at }) => [set.size, map.get(1).length, +at]);
	});
	expect(result).toEqual([
		[0, 0, 0],
		[0, 0, 0]
	]);
});

test('what a migration, a schema or a merge gives is copied', async () => {
	const result = await run(async () => {
		const shared = $state({ seen: [] });
		Object.assign(localStorage, { a: '{}', b: '{}' });
		const a = $persist({}, 'a', { version: 1, migrate: { 1: (old) => ({ ...shared, ...old }) } });
		const b = $persist({}, 'b', { schema: () => shared });
		const c = $persist({ n: 0 }, 'c', { merge: () => shared });
		localStorage.c = '{"n":1}';
		c.n = 2;
		await $persist.of(c).flush();
		for (const each of [a, b, c]) each.seen.push(1);
		return JSON.stringify([shared, a, b, c]);
	});
	expect(result).toBe('[{"seen":[]},{"seen":[1]},{"seen":[1]},{"seen":[1]}]');
});

test('whatever arrives, expires or is reset, no object that the app holds elsewhere changes', async () => {
	const runs = await run(
		async (seed) => {
			const fc = await lib.fastCheck();
			const options = { noNullPrototype: true };
			const { value } = fc.letrec((tie) => ({
				value: fc.oneof(
					{ maxDepth: 3 },
					fc.nat(2),
					fc.array(tie('value'), { maxLength: 3 }),
					fc.dictionary(fc.constantFrom('a', 'b'), tie('value'), options)
				)
			}));
			const root = fc.record({ a: value, b: fc.array(value, { maxLength: 3 }) }, options);
			const step = fc.tuple(
				fc.constantFrom('root', 'field', 'item', 'lend', 'arrive', 'arrive', 'reset', 'remove'),
				root
			);
			let runs = 0;
			const property = fc.asyncProperty(
				root,
				fc.array(step, { minLength: 4 }),
				async (start, steps) => {
					const key = `k${runs++}`;
					const elsewhere = $state([start]);
					const other = $persist([], `${key}.other`);
					let v = $persist(elsewhere[0], key);
					const handle = $persist.of(v);
					for (const [action, given] of steps) {
						const own =
							['root', 'field', 'item'].includes(action) &&
							elsewhere[elsewhere.push(structuredClone(given)) - 1];
						if (action === 'root') v = own;
						else if (action === 'field') v = { ...v, a: own };
						else if (action === 'item') v = { ...v, b: [own, ...v.b] };
						else if (action === 'lend') other.push(v.b);
						await lib.sleep();
						const before = JSON.stringify([elsewhere, other]);
						if (action === 'arrive') localStorage[key] = JSON.stringify(given);
						if (action === 'remove') localStorage.removeItem(key);
						await (action === 'reset' ? handle.reset() : handle.reload());
						if (action === 'arrive' && JSON.stringify(v) !== JSON.stringify(given)) return false;
						if (JSON.stringify([elsewhere, other]) !== before) return false;
					}
				}
			);
			await fc.assert(property, { seed, numRuns: 120 });
			return runs;
		},
		Number(process.env.SEED ?? 1)
	);
	expect(runs).toBe(120);
});
