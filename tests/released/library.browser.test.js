// Libraries ship the code that a release's transform generated.
import { describe, expect, test } from 'vitest';
import { publish, useBrowser } from '../support/browser.js';
import { compileLibrary } from '../support/library.js';
import { RELEASES } from '../support/releases.js';

const browser = useBrowser();

describe.each(RELEASES)('compiled by %s', async (commit) => {
	const { widget, model } = await compileLibrary(commit);

	test('a component stores each kind of declaration, with its options', async () => {
		const { page } = browser;
		const shown = async () => JSON.parse(await page.textContent('body'));
		expect(widget).not.toContain('$persist');
		await page.evaluate(() => {
			Object.assign(localStorage, { late: '"stored"', brief: '~p1:0:1:"old"' });
			sessionStorage.form = '"Ann"';
		});
		await page.mount(widget);
		await page.evaluate('app.edit()');
		expect(await page.evaluate('[localStorage.count, localStorage.slow]')).toEqual([
			'1',
			'{"n":0}'
		]);
		await page.evaluate('app.flush()');

		await page.reload();
		await page.mount(widget);
		const form = { name: 'Ann!', secret: '' };
		expect(await shown()).toEqual([1, [1], [1], form, 'stored', 'dark', { n: 1 }, 'expired']);
		await (await browser.open()).evaluate('localStorage.count = 7');
		await expect.poll(async () => (await shown())[0]).toBe(7);
	});

	test('a module stores its fields, its constant and the variable of a function', async () => {
		const visit = `import('${publish(model, 'svelte.js')}').then(async ({ model, prefs, createCounter }) => {
			model.name += '!';
			model.tags = [...model.tags, 'a'];
			const seen = [model.name, model.visit(), model.tags, ++prefs.size, createCounter('n')()];
			await model.flush();
			return seen;
		})`;
		await browser.page.evaluate(visit);
		await browser.page.reload();
		expect(await browser.page.evaluate(visit)).toEqual(['guest!!', 2, ['a', 'a'], 3, 2]);
	});
});
