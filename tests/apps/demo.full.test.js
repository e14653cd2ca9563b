import { expect, test } from 'vitest';
import { serve } from '../support/apps.js';
import { useBrowser } from '../support/browser.js';

const browser = useBrowser();

test('the demo keeps two windows in step, survives a reload, asks for consent, filters, exports, and logs out', async () => {
	const { page } = browser;
	await page.setViewportSize({ width: 960, height: 900 });
	await page.goto((await serve('demo:serve', '.')).url);
	const [left, right] = [0, 1].map((n) => page.locator('iframe').nth(n).contentFrame());
	const stored = (key) => expect.poll(() => page.evaluate(`localStorage.getItem('${key}')`));

	const tickMe = (frame) => frame.getByLabel('Tick me in one window', { exact: true });
	await tickMe(right).waitFor();
	await tickMe(left).check();
	await expect.poll(() => tickMe(right).isChecked()).toBe(true);

	await left.getByLabel('New todo').fill('Buy oat milk');
	await left.getByRole('button', { name: 'Add' }).click();
	await right.getByLabel('Remove Buy oat milk').click();
	await right.getByText('Undo').click();
	await left.getByLabel('New todo').fill('Call Zoë about');
	await expect.poll(() => right.getByLabel('New todo').inputValue()).toBe('Call Zoë about');

	await page.getByLabel('Your name').fill('Zoë');
	await stored('name').toBe(null);
	await page.getByLabel('Remember my name').check();
	await expect.poll(() => page.innerText('dl')).toContain('"Zoë"');
	await page.evaluate('scrollTo(0, 0)');
	if (process.env.SCREENSHOT) await page.screenshot({ path: 'docs/demo.png' });

	await page.reload();
	await expect.poll(() => left.locator('.board h2').innerText()).toBe('1 to do');
	expect(await page.innerText('dl')).toContain('"text":"Buy oat milk","done":false');
	const inspectors = [page, left, right].map((each) =>
		each.getByRole('button', { name: /persist/ })
	);
	expect(await Promise.all(inspectors.map((each) => each.count()))).toEqual([1, 0, 0]);

	await page.getByLabel('Search').fill('oat m');
	await page.waitForURL(/\?q=oat\+m$/);
	await page.reload();
	await expect.poll(() => page.locator('output').first().innerText()).toBe('Buy oat milk');

	const [download] = await Promise.all([
		page.waitForEvent('download'),
		page.getByText('Export todos').click()
	]);
	await left.getByLabel('Remove Buy oat milk').click();
	await page.setInputFiles('[accept=".json"]', await download.path());
	await right.getByLabel('Remove Buy oat milk').waitFor();

	await page.setInputFiles('.attachments input', 'docs/inspector.png');
	const other = await browser.context.newPage();
	await other.goto(page.url());
	await expect.poll(() => other.evaluate('document.images[0]?.naturalWidth')).toBeGreaterThan(0);
	await other.close();

	await page.setViewportSize({ width: 360, height: 740 });
	await page.emulateMedia({ colorScheme: 'dark' });
	await left.getByRole('button', { name: 'Light' }).waitFor();
	const overflows = 'document.documentElement.scrollWidth > innerWidth';
	for (const frame of page.frames()) expect(await frame.evaluate(overflows)).toBe(false);
	if (process.env.SCREENSHOT)
		await page.screenshot({ path: '.cache/demo-phone.png', fullPage: true });

	await left.getByText('Log out').click();
	await expect.poll(() => right.getByLabel('New todo').inputValue()).toBe('');
	expect(await right.locator('.board li').count()).toBe(2);
	await expect.poll(() => page.evaluate('localStorage.length')).toBe(0);
	await expect.poll(() => page.locator('.attachments li').count()).toBe(0);
	expect(page.logs.filter((line) => !line.startsWith('debug'))).toEqual([]);
});

test('the demo tells of a full storage and a corrupt list, refuses bad files, and fits a long link', async () => {
	const { page } = browser;
	const { url } = await serve('demo:serve', '.');
	await page.setViewportSize({ width: 360, height: 740 });
	await page.goto(url);
	const left = page.locator('iframe').first().contentFrame();
	const says = (locator, text) => expect.poll(() => locator.innerText()).toMatch(text);
	const status = left.locator('.status small');
	async function add(text) {
		await left.getByLabel('New todo').fill(text);
		await left.getByRole('button', { name: 'Add' }).click();
	}

	await add(`https://example.com/${'a'.repeat(200)}`);
	await says(page.locator('output').first(), 'example.com');
	const overflows = 'document.documentElement.scrollWidth > innerWidth';
	for (const frame of page.frames()) expect(await frame.evaluate(overflows)).toBe(false);

	const fileWith = (...texts) => {
		const values = texts.map((text) => ({ key: 'todos', storage: 'localStorage', text }));
		const buffer = Buffer.from(JSON.stringify({ format: 1, values }));
		return { name: 'a.json', mimeType: 'application/json', buffer };
	};
	for (const [file, message] of [
		[fileWith('{"a":1}'), /^migration_failed/],
		[fileWith('[{"id":1,"text":5,"done":false}]'), /^invalid.*0\.text/],
		[fileWith(), /no todos/],
		[fileWith('~p1:1:0:[{"~type":"Todo","id":1},{"~type":"Todo","id":1}]'), /one id/]
	]) {
		await page.setInputFiles('[accept=".json"]', file);
		await says(page.locator('output').last(), message);
	}
	await page.reload();
	await expect.poll(() => left.locator('li').count()).toBe(3);

	await page.evaluate(() => {
		for (let size = 1 << 22, n = 0; size;) {
			try {
				localStorage.setItem(n++, 'x'.repeat(size));
			} catch {
				size >>= 1;
			}
		}
	});
	await add('One too many');
	await says(status, /storage is full/);

	await page.goto(`${url}/style.css`);
	await page.evaluate(`localStorage.clear(); localStorage.todos = '{broken'`);
	await page.goto(url);
	await says(status, /Could not load: todos/);
});
