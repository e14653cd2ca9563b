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
	await page.setInputFiles('.card [type=file]', await download.path());
	await right.getByLabel('Remove Buy oat milk').waitFor();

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
	expect(page.logs.filter((line) => !line.startsWith('debug'))).toEqual([]);
});
