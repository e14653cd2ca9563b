// `$persist` goes wherever `$state` goes.
import persist from 'svelte-persist-rune/preprocessor';
import { compile, preprocess } from 'svelte/compiler';
import { describe, expect, test } from 'vitest';
import { useBrowser } from '../support/browser.js';
import { useServer, visit } from '../support/server.js';

const browser = useBrowser();
const server = useServer();

const BUTTON = '<button onclick={() => n++}>{n}</button>';
const COOKIES = "import { BrowserCookieStorage } from 'svelte-persist-rune/options';";

/** Each has a button that shows the number under the key `k`, and adds one to it. */
const COUNTERS = {
	'a tag, without any script': `{let n = $persist(1, 'k')}${BUTTON}`,
	'a tag in a list': `<script>const rows = [{ id: 'k' }];</script>
		{#each rows as row (row.id)}{let n = $persist(1, row.id)}${BUTTON}{/each}`,
	'a tag in a snippet, with types and parentheses': `<script lang="ts" module></script>
		{#snippet counter(key: string)}
			{let n: number = $persist((0, 1) as number, (key), ({ sync: true }))}${BUTTON}
		{/snippet}{@render counter('k')}`,
	'a tag with a handle, whose name a script has too': `<script>let n = $persist(7, 'other');</script>
		{#if n}{let n = $persist(1, 'k', { debounce: 60_000 })}
			<button onclick={() => (n++, $persist.of(n).flush())}>{n}</button>
		{/if}`,
	'a constant tag': `{const box = $persist.raw(1, 'k')}{let n = $persist(1, 'k')}
		<button onclick={() => n++}>{box}</button>`,
	'a tag that is bound': `{let n = $persist(1, 'k')}<input type="number" bind:value={n} />${BUTTON}`,
	'an attachment': `<button {@attach (node) => {
			let n = $persist(1, 'k', {});
			node.onclick = () => n++;
			$effect(() => void (node.textContent = n));
		}} aria-label="more"></button>`,
	'a handler': `<script>let shown = $persist(1, 'k');</script>
		<button onclick={() => { let n = $persist(1, 'k'); n++; $persist.of(n).flush(); }}>{shown}</button>`,
	'a script after a nested one': `<div><script>window.nested = "$persist";</script></div>
		{#if false}<script>let a;</script>{/if}
		<script>let n = $persist(1, 'k');</script>${BUTTON}`,
	'a script after one in the text of {@html}': `{@html '<script>let a;</script>'}
		<script>let n = $persist(1, 'k');</script>${BUTTON}`,
	'a script after half of one in a template': `{@html [{ a: '}' }].map(({ a }) => \`<!--\${a}--><script module>\`) + '</' + 'script>'}
		<script>let n = $persist(1, 'k');</script>${BUTTON}`,
	'a tag beside a nested script': `<div><script>let a;</script></div>{let n = $persist(1, 'k')}${BUTTON}`
};

describe.each(Object.entries(COUNTERS))('%s', (_, source) => {
	test('loads, stores and follows', async () => {
		const { page } = browser;
		const shows = (text) => expect.poll(() => page.textContent('button')).toBe(text);
		await page.evaluate('localStorage.k = 10');
		await page.mount(source);
		await shows('10');
		await page.click('button');
		await shows('11');
		expect(await page.evaluate('localStorage.k')).toBe('11');
		await (await browser.open()).evaluate('localStorage.k = 20');
		await shows('20');
		expect(page.logs).toEqual([]);
	});

	test('causes no warning, and renders on a server', async () => {
		const { code } = await preprocess(source, persist(), { filename: 'a.svelte' });
		expect(compile(code, {}).warnings.map(({ code }) => code)).toEqual([]);
		expect(await server.render((await server.load(source, 'svelte')).default)).toContain('<button');
	});
});

test("a tag renders each visitor's cookie", async () => {
	const source = `<script>${COOKIES}</script>{let n = $persist(1, 'k', BrowserCookieStorage)}${BUTTON}`;
	const { default: component } = await server.load(source, 'svelte');
	const bodies = ['k=5', ''].map((cookie) => visit(cookie, () => server.render(component)));
	expect((await Promise.all(bodies)).map(({ body }) => /<button>(\d)/.exec(body)[1])).toEqual([
		'5',
		'1'
	]);
});

test.each([
	['the markup', '', '$persist.of(n).ready'],
	['a derived', 'const ready = $derived($persist.of(n).ready);', 'ready']
])('a handle that %s is the first to ask for is reactive', async (_, script, status) => {
	const source = `<script>
		import { BrowserIndexedDBStorage } from 'svelte-persist-rune/options';
		let n = $persist(1, 'k', BrowserIndexedDBStorage); ${script}
	</script><p>{${status}}</p>`;
	const { code } = await preprocess(source, persist(), { filename: 'a.svelte' });
	expect(compile(code, {}).warnings).toEqual([]);
	await browser.page.mount(source);
	await expect.poll(() => browser.page.textContent('p'), { timeout: 5000 }).toBe('true');
});

test('a name that a block declares hides that of the script', async () => {
	await browser.page.mount(`<script>
		let n = $persist(1, 'k');
		const rows = $persist([], 'rows');
	</script>{#each [rows] as n}{$persist.of(n).key}{/each}|{$persist.of(n).key}`);
	expect(await browser.page.textContent('body')).toBe('rows|k');
});
