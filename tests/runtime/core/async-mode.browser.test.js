// Svelte's experimental `await` in components.
import { describe, expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.js';
import { buildModule, loadBuilt } from '../../support/built.js';

const browser = useBrowser();

async function load(component) {
	const files = {
		'main.js': `export * from 'svelte'; export { default as App } from './app.svelte';`,
		'app.svelte': component
	};
	const compilerOptions = { experimental: { async: true } };
	await loadBuilt(browser.page, await buildModule(files, { compilerOptions }));
}

describe.each(['$state(INITIAL)', `$persist(INITIAL, 'k')`])('with %s', (rune) => {
	const declare = (initial) => rune.replace('INITIAL', initial);

	test.each([
		['id', 'name'],
		['{ id }', 'name.id']
	])('markup declares it from %s, which the script awaits', async (initial, shown) => {
		await load(`<script>const id = await Promise.resolve('ann');</script>
			{let name = ${declare(initial)}}
			<button onclick={() => (${shown} += '!')}>{${shown}}</button>`);
		await browser.page.evaluate('void app.mount(app.App, { target: document.body })');
		await expect.poll(() => browser.page.textContent('body')).toContain('ann');
		await browser.page.click('button');
		await expect.poll(() => browser.page.textContent('button')).toBe('ann!');
		const stored = await browser.page.evaluate('localStorage.k ?? "none"');
		expect(stored).toContain(rune.includes('persist') ? 'ann!' : 'none');
	});

	test.each(['0', '[]'])('a fork can follow the hydration of %s at once', async (initial) => {
		await load(`<script>
				let value = ${declare(initial)};
				export const edit = () => (value = [1]);
			</script><p>{JSON.stringify(value)}</p>`);
		await browser.page.evaluate(`(async () => {
			document.body.innerHTML = '<!--[--><p>${initial}</p><!--]-->';
			const { edit } = app.hydrate(app.App, { target: document.body });
			await app.fork(edit).commit();
		})()`);
		await expect.poll(() => browser.page.textContent('p')).toBe('[1]');
	});
});
