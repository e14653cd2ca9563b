// A list page and an edit page from the docs, and URL variables beside the rest of an app.
import { mkdirSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { SLOW, useAppPages } from '../support/app-pages.js';
import { configureKit, installApp, serve, shell } from '../support/apps.js';
import { writeExamples } from '../support/examples.js';

const { browser, shows } = useAppPages();
const read = (code) => browser.page.evaluate(code);
const becomes = (code, value) => expect.poll(() => read(code)).toEqual(value);
const lists = (...names) =>
	expect.poll(() => browser.page.locator('li').allInnerTexts()).toEqual(names);

async function visit(url) {
	await browser.page.goto('about:blank');
	await browser.page.goto(url);
	await browser.page.waitForSelector('body[data-hydrated]', { timeout: 90_000 });
}

const EXAMPLES = [
	...['products.svelte.js', 'products-load.js', 'product-list.svelte', 'draft.svelte.js'],
	...['enhanced-form.svelte', 'remote-form.svelte', 'super-form.svelte']
];

const STORED = {
	...{
		color: '#0000ff',
		range: 8,
		number: 5,
		date: '2026-01-05',
		email: 'a@b.test',
		text: 'x',
		area: 'y\nz'
	},
	...{
		checked: true,
		select: 'b',
		several: ['b'],
		radio: 'b',
		group: ['b'],
		open: true,
		editable: 'e'
	}
};

describe.each(['kit2', 'kit3'])('%s', SLOW, (name) => {
	let folder;
	beforeAll(async () => {
		const more = 'sveltekit-superforms zod';
		folder = await installApp(name, { source: 'kit-shop-src', usesLibrary: false, more });
		configureKit(
			folder,
			'experimental: { remoteFunctions: true }, compilerOptions: { experimental: { async: true } }'
		);
		writeExamples(`${folder}/src/lib`, EXAMPLES);
		for (const [route, file] of [
			['server', '+page.server.js'],
			['universal', '+page.js']
		]) {
			const path = `${folder}/src/routes/${route}`;
			mkdirSync(path);
			writeFileSync(`${path}/${file}`, "export { load } from '../../lib/products-load.js';");
			writeFileSync(
				`${path}/+page.svelte`,
				"<script>import List from '../../lib/product-list.svelte'; let { data } = $props();</script><List {data} />"
			);
		}
		await shell('npm run build', folder);
	});
	const start = async () => (await serve('start', folder)).url;

	test.each(['server', 'universal'])('a product list with a %s `load`', async (route) => {
		const { page } = browser;
		const url = `${await start()}/${route}`;
		const html = await (await fetch(`${url}?q=hat&sale=on&page=&x=1`)).text();
		expect(html).toContain(`href="/${route}?q=hat&amp;sale=true&amp;page=2&amp;x=1"`);
		expect(html.match(/(?<=<li>)[^<]+/g)).toEqual(['hat 3', 'hat 9']);

		await visit(url);
		await page.getByText('Next').click();
		await lists('shoe 2', 'hat 3');
		await page.getByLabel('Search').fill('hat');
		await lists('hat 1', 'hat 3');
		await page.getByText('Next').click();
		await lists('hat 5', 'hat 7');
		const [download] = await Promise.all([
			page.waitForEvent('download'),
			page.getByText('Download').click()
		]);
		expect(new URL(download.url()).search).toBe('?q=hat');
		await page.getByLabel('On sale').check();
		await lists('hat 3', 'hat 9');
		await Promise.all([page.waitForEvent('download'), read('void goto("/moved")')]);
		await page.getByLabel('Search').fill('shoe');
		await lists('shoe 0', 'shoe 6');
		await read('history.back()');
		await lists('hat 1', 'hat 3');
		await becomes('location.search', '?q=hat');
	});

	test('a remembered value mounts the app once, and a remote function sees the address', async () => {
		const url = await start();
		await visit(`${url}/server`);
		await read(`localStorage[''] = '{"sort":"price"}'`);
		await visit(`${url}/remembered`);
		await becomes('location.search', '?sort=price');
		await shows('#sort', 'price|price');
		expect(await read('sortOnServer().then((sort) => [sort, mounts])')).toEqual(['price', 1]);
	});

	/** Uses each feature of the router right after an edit, and gives all that it saw. */
	async function useRouter(url, mode) {
		const { page } = browser;
		await page.addInitScript(`window.mode = '${mode}'`);
		await visit(`${url}/beside#list`);
		const log = [];
		let { token } = await read('app.seen()');
		async function step(action) {
			await (typeof action === 'string' ? read(action) : action());
			await page.waitForTimeout(700);
			const { token: next, tab, ...seen } = await read('app.seen()');
			log.push({ ...seen, hasLoaded: next !== token, events: await read('app.events.splice(0)') });
			token = next;
			if (mode !== 'none') expect(await read('location.search')).toBe(`?tab=${tab}`);
			return tab;
		}
		await page.getByLabel('Note').fill('typed');
		await step('app.next(), invalidate("app:count")');
		await step('window.isGuarded = true, app.next()');
		await step('app.next(), void goto("/server").catch(() => {})');
		await step('window.isGuarded = false, app.next(), app.preloadData("/server").then(() => {})');
		expect(await step(() => page.getByText('Save').click())).toBe(4);
		await step('app.openModal()');
		await step('history.back()');
		await step('goto("/server").then(() => history.back())');
		await read('app.next()');
		await page.getByText('Refuse').click();
		await shows('h1', '418');
		return log;
	}

	test('shallow changes disturb nothing else', async () => {
		const url = await start();
		const without = await useRouter(url, 'none');
		expect(without.map(({ hasLoaded }) => +hasLoaded).join('')).toBe('10001001');
		for (const mode of ['replace', 'push']) expect(await useRouter(url, mode)).toEqual(without);
	});

	test.each(['enhanced', 'remote', 'super'])('a draft in the %s form', async (id) => {
		const { page } = browser;
		const url = `${await start()}/recipes/${id}`;
		const title = page.getByLabel('Title');
		const submit = () =>
			Promise.all([
				page.waitForResponse((response) => response.request().method() === 'POST'),
				page.getByText('Save').click()
			]);
		await visit(url);
		expect([await title.inputValue(), await read('localStorage.length')]).toEqual([
			`Soup ${id}`,
			0
		]);
		await title.fill('x');
		await submit();
		await page.waitForTimeout(300);
		await visit(url);
		expect(await title.inputValue()).toBe('x');
		await title.fill(' Stew ');
		await submit();
		await shows('h1', 'Stew');
		await becomes('[localStorage.length, document.querySelector("[aria-label=Title]").value]', [
			0,
			'Stew'
		]);
	});

	async function expectToKeep(url, query) {
		await visit(`${url}/controls?${query}`);
		await read(
			`handle.loaded.then(() => (Object.assign(values, ${JSON.stringify(STORED)}), handle.flush()))`
		);
		for (const load of [
			() => visit(`${url}/controls?${query}`),
			() => visit(`${url}/server`).then(() => read(`goto('/controls?${query}')`))
		]) {
			await load();
			await read('handle.loaded.then(handle.flush)');
			expect(JSON.parse(await browser.page.innerText('output')), query).toEqual(STORED);
		}
	}

	test.each(['local', 'indexed'])(
		'loading a page with bound controls stores nothing on %s',
		async (storage) => {
			const url = await start();
			for (const early of ['', '1']) {
				await expectToKeep(url, `storage=${storage}&early=${early}&initial=fitting`);
				await expectToKeep(url, `storage=${storage}&early=${early}&initial=unfit&afterMount=1`);
			}
		}
	);

	test('with `afterMount`, what is typed before hydration is kept', async () => {
		const { page } = browser;
		const url = await start();
		const query = 'storage=local&initial=unfit&afterMount=1';
		await expectToKeep(url, query);
		let release;
		const typed = new Promise((resolve) => (release = resolve));
		await page.route('**/*.js', (route) => typed.then(() => route.continue()));
		await page.goto(`${url}/controls?${query}`, { waitUntil: 'commit' });
		await page.fill('#text', 'early');
		await page.focus('textarea');
		release();
		await becomes('JSON.parse(localStorage.controls)', { ...STORED, text: 'early' });
	});

	test('development warns of a control that writes by itself', async () => {
		const { url } = await serve('dev', folder);
		const warnings = () =>
			browser.page.logs
				.join()
				.match(/(?<=seems to have set controls\.)\w+/g)
				?.sort();
		await visit(`${url}/controls?storage=local&initial=fitting`);
		expect(warnings()).toBeUndefined();
		await visit(`${url}/controls?storage=indexed&initial=unfit`);
		await expect
			.poll(warnings)
			.toEqual(['checked', 'color', 'date', 'email', 'range', 'select', 'text']);
	});
});
