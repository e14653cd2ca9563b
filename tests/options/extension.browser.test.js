import { svelte } from '@sveltejs/vite-plugin-svelte';
import { cpSync } from 'node:fs';
import { chromium } from 'playwright-core';
import persist from 'svelte-persist-rune/vite';
import { build } from 'vite';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { pages, publish } from '../support/browser.js';
import { chromiumPath, FLAGS } from '../support/chromium.js';
import { conformance, expectConformance } from '../support/conformance.js';
import { EXAMPLES } from '../support/examples.js';

// An extension runs only its own files, so the tasks are built into it.
const tasks = {
	conformance,
	install(area) {
		window.storage = lib.ChromeStorageFactory(globalThis.chrome.storage[area]);
		window.wholeCharactersOnly = true;
	},
	async declare() {
		const state = $persist({ text: '' }, 'state', { ...window.storage, onError() {} });
		Object.assign(window, { state, handle: $persist.of(state) });
		await window.handle.flush();
	}
};
let context;

beforeAll(async () => {
	const outDir = `${pages.root}/../extension`;
	const list = Object.values(tasks).map((task) => `${task}`.replace(/^(async )?function /, '$1'));
	const example = publish(EXAMPLES['extension.svelte.js'], 'svelte.js');
	const source = `import * as lib from './lib.js';
		import { blocked } from '.${example}';
		Object.assign(window, { blocked, tasks: { ${list} } });`;
	const input = pages.root + publish(source, 'svelte.js');
	await build({
		root: pages.root,
		configFile: false,
		logLevel: 'error',
		plugins: [svelte({ configFile: false }), persist()],
		build: {
			outDir,
			emptyOutDir: true,
			rolldownOptions: { input, output: { entryFileNames: 'page.js' }, onLog() {} }
		}
	});
	cpSync('fixtures/extension', outDir, { recursive: true });
	context = await chromium.launchPersistentContext('', {
		executablePath: chromiumPath(),
		ignoreDefaultArgs: ['--disable-extensions'],
		args: [...FLAGS, `--load-extension=${outDir}`]
	});
});
afterAll(() => context.close());

async function open(area) {
	const worker = context.serviceWorkers()[0] ?? (await context.waitForEvent('serviceworker'));
	const page = await context.newPage();
	await page.goto(worker.url().replace('worker.js', 'page.html'));
	page.run = (task, argument) =>
		page.evaluate(([name, given]) => window.tasks[name](given), [task.name, argument]);
	await page.run(tasks.install, area);
	return page;
}

test('chrome.storage conforms', async () => {
	await expectConformance(await open('local'), {}, await open('local'));
});

test('pages of an extension follow each other, and hear of a full area', async () => {
	const [a, b] = [await open('sync'), await open('sync')];
	for (const page of [a, b]) await page.run(tasks.declare);
	await a.evaluate('state.text = "from a"');
	await expect.poll(() => b.evaluate('state.text')).toBe('from a');
	const code = await a.evaluate(
		'state.text = "x".repeat(9000); handle.flush().catch((error) => error.code)'
	);
	expect([code, await b.evaluate('state.text')]).toEqual(['quota_exceeded', 'from a']);
});

test('the example of the docs keeps its list', async () => {
	const [a, b] = [await open('sync'), await open('sync')];
	await a.evaluate('blocked.push("example.com")');
	await expect.poll(() => b.evaluate('[...blocked]')).toEqual(['example.com']);
});
