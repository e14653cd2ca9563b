// One options constant and a class, in a strict SvelteKit app from the packed package.
import { appendFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { SLOW, useAppPages } from '../support/app-pages.js';
import { installApp, serve, shell } from '../support/apps.js';

const { browser, problems } = useAppPages();
let folder;
beforeAll(async () => {
	folder = await installApp('kit2', { source: 'kit-models-src', usesLibrary: false });
});

async function visit(page, url) {
	await page.goto(url);
	await page.waitForSelector('body[data-saved=true]', { timeout: 90_000 });
}
const shows = (page, text) => expect.poll(() => page.innerText('p')).toBe(text);
const TWO_EDITS = '2|1,2|aa|t1 in 2031,t2 in 1970';

async function editInTwoTabs(url) {
	const [first, second] = [browser.page, await browser.context.newPage()];
	for (const page of [first, second]) await visit(page, url);
	await first.click('button');
	await shows(second, '1|1|a|t1 in 1970');
	await second.click('button');
	await shows(first, TWO_EDITS);
	await visit(first, url);
	await shows(first, TWO_EDITS);
	expect(problems()).toEqual([]);
	await second.close();
}

test('it passes svelte-check', SLOW, async () => {
	expect(await shell('npm run check', folder)).toMatch(/0 errors (and )?0 warnings/i);
});

test('in development, the values survive a reload and follow a second tab', SLOW, async () => {
	await editInTwoTabs((await serve('dev', folder)).url);
});

test('in a build they do too, and survive the next deploy', SLOW, async () => {
	await shell('npm run build', folder);
	const first = await serve('start', folder);
	await editInTwoTabs(first.url);

	appendFileSync(`${folder}/src/lib/options.ts`, 'Object.assign(globalThis, { deploy: 2 });');
	await shell('npm run build', folder);
	const next = await serve('start', folder);
	// The origin, and so the storage, stays the same.
	await browser.page.route(`${first.url}/**`, async (route) => {
		const url = route.request().url().replace(first.url, next.url);
		await route.fulfill({ response: await route.fetch({ url }) });
	});
	await visit(browser.page, first.url);
	await shows(browser.page, TWO_EDITS);
	expect(await browser.page.evaluate('deploy')).toBe(2);
});
