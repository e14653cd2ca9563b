import { expect, test } from 'vitest';
import { serve } from '../support/apps.js';
import { useBrowser } from '../support/browser.js';

const browser = useBrowser();

test('the demo waits for consent, keeps two windows in step, survives a reload, and logs out', async () => {
	const { page } = browser;
	await page.setViewportSize({ width: 960, height: 720 });
	await page.goto((await serve('demo:serve', '.')).url);
	const [left, right] = [0, 1].map((n) => page.locator('iframe').nth(n).contentFrame());

	await left.getByLabel('New todo').fill('Buy oat milk');
	await left.getByRole('button', { name: 'Add' }).click();
	expect(await page.evaluate('localStorage.length')).toBe(0);
	await right.getByRole('button', { name: 'Allow' }).click();
	await right.getByLabel('Tick me in one window', { exact: true }).check();
	await right.getByLabel('Remove Buy oat milk').click();
	await right.getByText('Undo').click();
	await left.getByLabel('New todo').fill('Call Zoë about');
	await expect.poll(() => right.getByLabel('New todo').inputValue()).toBe('Call Zoë about');
	if (process.env.SCREENSHOT) await page.screenshot({ path: 'docs/demo.png' });

	await page.reload();
	await expect.poll(() => left.locator('.board h2').innerText()).toBe('1 to do');
	expect(await page.innerText('dl')).toContain('"text":"Buy oat milk","done":false');
	expect(await left.getByRole('button', { name: /persist/ }).count()).toBe(1);

	await left.getByText('Log out').click();
	await expect.poll(() => right.getByLabel('New todo').inputValue()).toBe('');
	expect(await right.locator('.board li').count()).toBe(2);
	expect(await page.evaluate('localStorage.length')).toBe(0);
	expect(page.logs.filter((line) => !line.startsWith('debug'))).toEqual([]);
});
