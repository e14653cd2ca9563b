// State in the address bar, under the router of both majors.
import { rmSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { SLOW, useAppPages } from '../support/app-pages.js';
import { configureKit, installApp, serve, shell } from '../support/apps.js';

const { browser, shows, problems } = useAppPages();
const read = (code) => browser.page.evaluate(code);
const addressIs = (address) =>
	expect.poll(() => read('location.pathname + location.search + location.hash')).toBe(address);

async function visit(url) {
	await browser.page.goto(url);
	await browser.page.waitForSelector('body[data-hydrated]', { timeout: 90_000 });
}

/** @param addressOf Gives the address of a route with a query. */
async function expectToFollowTheUser(origin, addressOf) {
	const { page } = browser;
	await visit(origin + addressOf('/', '?q=a&x=1'));
	await shows('#seen', 'a|1|name|');

	// Typing keeps the focus, the scroll position and the step of history, and runs no `load`.
	await page.focus('input');
	const before = await read('scrollTo(0, 300), [scrollY, history.length, history.state]');
	await page.keyboard.press('End');
	await page.keyboard.type('b c');
	await addressIs(addressOf('/', '?q=ab+c&x=1'));
	expect(await read('[scrollY, history.length, history.state]')).toEqual([300, ...before.slice(1)]);

	await read('app.next()');
	await addressIs(addressOf('/', '?q=ab+c&x=1&page=2'));
	await read('app.sortBy("price")');
	await shows('#seen', 'ab c|2|price|price');
	await addressIs(addressOf('/', '?q=ab+c&x=1&page=2&sort=price'));
	expect(await read('[document.activeElement.tagName, scrollY, history.length]')).toEqual([
		'INPUT',
		300,
		before[1] + 1
	]);

	await read('history.back()');
	await expect.poll(() => page.innerText('#seen')).toMatch(/^ab c\|1\|name/);
	await read('history.forward()');
	await expect.poll(() => page.innerText('#seen')).toMatch(/^ab c\|2\|price/);
	await read(`app.goto('${addressOf('/', '?q=linked')}')`);
	await shows('#seen', 'linked|1|name|');

	// Waiting edits of each kind, while the next page takes long to load.
	await read(
		`app.type('late'), app.next(), app.sortBy('late'), void app.goto('${addressOf('/slow', '')}')`
	);
	await shows('#slow', 'q=');
	await page.waitForTimeout(600);
	await addressIs(addressOf('/slow', ''));
	await read('history.back()');
	await shows('#seen', 'linked|1|name|');
	expect(problems()).toEqual([]);
}

describe.each(['kit2', 'kit3'])('%s', (name) => {
	let folder;
	beforeAll(async () => {
		folder = await installApp(name, { source: 'kit-url-src', usesLibrary: false });
		configureKit(folder, "paths: { base: '/shop' }");
	});
	const underBase = (route, query) => `/shop${route}${query}`;

	test('in development', SLOW, async () =>
		expectToFollowTheUser((await serve('dev', folder)).url, underBase)
	);

	test('when built, with server rendering and a prerendered page', SLOW, async () => {
		await shell('npm run build', folder);
		const { url } = await serve('start', folder);
		const rendered = async (path) =>
			/id="(?:seen|slow)">([^<]*)/.exec(await (await fetch(url + path)).text())[1];
		const visitors = Array.from({ length: 100 }, (_, n) => n + 2);
		expect(await Promise.all(visitors.map((n) => rendered(`/shop/?q=v${n}&page=${n}`)))).toEqual(
			visitors.map((n) => `v${n}|${n}|name|`)
		);
		expect(await rendered('/shop/?q=kept&page=abc')).toBe('kept|1|name|');

		expect(await rendered('/shop/static?q=a')).toBe('q=');
		await visit(`${url}/shop/static?q=a`);
		await shows('#slow', 'q=a');

		await browser.page.addInitScript(() => {
			window.texts = new Set();
			const note = () => window.texts.add(document.querySelector('#seen')?.textContent);
			new MutationObserver(note).observe(document, {
				subtree: true,
				childList: true,
				characterData: true
			});
		});
		await visit(`${url}/shop/?q=a&page=3`);
		expect(await read('[...texts].filter(Boolean)')).toEqual(['a|3|name|']);
		await expectToFollowTheUser(url, underBase);
	});

	test("without the hook, the server renders a component's own variables", SLOW, async () => {
		rmSync(`${folder}/src/hooks.server.js`);
		const { url } = await serve('dev', folder);
		for (const page of [2, 3]) {
			const html = await (await fetch(`${url}/shop/?q=shared&page=${page}`)).text();
			expect(html).toContain(`id="seen">|${page}|name|<`);
		}
	});

	test('with the hash router', SLOW, async () => {
		for (const part of ['hooks.server.js', 'routes/static'])
			rmSync(`${folder}/src/${part}`, { recursive: true, force: true });
		configureKit(folder, "router: { type: 'hash' }");
		await shell('npm run build', folder);
		const { url } = await serve('start', folder);
		await expectToFollowTheUser(url, (route, query) => `/${query}#${route}`);
	});
});
