import { expect, test } from 'vitest';
import { serve } from '../support/apps.js';
import { useBrowser } from '../support/browser.js';

const browser = useBrowser();

test('the demo keeps two windows in step, undoes, and survives a reload', async () => {
	const { page } = browser;
	await page.setViewportSize({ width: 960, height: 620 });
	await page.goto((await serve('demo:serve', '.')).url);
	const [left, right] = [0, 1].map((n) => page.locator('iframe').nth(n).contentFrame());

	await left.getByLabel('New todo').fill('Buy oat milk');
	await left.getByText('Add').click();
	await right.getByLabel('Tick me in one window', { exact: true }).check();
	await right.getByLabel('Remove Buy oat milk').click();
	await right.getByText('Undo').click();
	await left.getByLabel('New todo').fill('Call Zoë about');
	await expect.poll(() => right.getByLabel('New todo').inputValue()).toBe('Call Zoë about');
	if (process.env.SCREENSHOT) await page.screenshot({ path: 'docs/demo.png' });

	await page.reload();
	await expect.poll(() => left.locator('h2').innerText()).toBe('1 to do');
	expect(await page.innerText('dl')).toContain('"text":"Buy oat milk","done":false');
	expect(page.logs.filter((line) => !line.startsWith('debug'))).toEqual([]);
});
