import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, onTestFailed, onTestFinished, test } from 'vitest';
import { SLOW, useAppPages } from '../support/app-pages.js';
import { installApp, serve, shell } from '../support/apps.js';
import { EXAMPLES, writeExamples } from '../support/examples.js';
import { testKitApp } from '../support/kit-app.js';

const pages = useAppPages();
const { browser, shows, problems, expectLibraryToPersist } = pages;

/** Rewrites a file, and gives the function that puts it back. */
function change(file, edit) {
	const text = readFileSync(file, 'utf8');
	if (edit(text) === text) throw new Error(`Nothing has changed in ${file}.`);
	writeFileSync(file, edit(text));
	return () => writeFileSync(file, text);
}

const removePlugin = (folder) =>
	change(`${folder}/vite.config.js`, (text) =>
		text.replace(/import persist.*/, '').replace(/persist\([^)]*\),?/, '')
	);

describe.each(['kit2', 'oldest'])('%s', (name) => {
	const app = {};
	const isNew = name !== 'oldest';
	beforeAll(async () => void (app.folder = await installApp(name, { source: 'kit-src' })));

	test('passes svelte-check', SLOW, async () => {
		expect(await shell('npm run check', app.folder)).toMatch(/0 errors (and )?0 warnings/i);
	});

	testKitApp(pages, app, { hasInspector: isNew, hydratesSlowly: isNew });

	describe('with the preprocessor alone', () => {
		beforeAll(() => removePlugin(app.folder));
		testKitApp(pages, app, { hydratesSlowly: isNew });
	});
});

describe('plain Vite', () => {
	let folder;
	beforeAll(async () => {
		folder = await installApp('vite', { fromGit: true });
		writeExamples(folder, ['svelte.config.js']);
	});

	test('passes svelte-check, with the expected type errors', SLOW, async () => {
		expect(await shell('npm run check', folder)).toMatch(/0 errors (and )?0 warnings/i);
	});

	test('svelte-check shows a mistake as an error at its place, and fails', SLOW, async () => {
		const file = `${folder}/src/mistake.svelte`;
		writeFileSync(file, "<script>\n\tlet { v } = $persist({ v: 0 }, 'k');\n</script>\n\n{v}\n");
		onTestFinished(() => rmSync(file));
		const { message } = await shell('npx svelte-check --output machine', folder).catch(
			(error) => error
		);
		expect(message).toMatch(/ERROR "src.mistake.svelte" 2:\d+ .*persist_destructuring/);
		expect(message).toMatch(/1 ERRORS 0 WARNINGS/);
	});

	test('passes ESLint with the documented set-up, and not without', SLOW, async () => {
		const snippet = EXAMPLES['eslint.config.js'];
		writeFileSync(`${folder}/eslint.config.js`, snippet);
		await shell('npm run lint', folder);
		writeFileSync(`${folder}/eslint.config.js`, snippet.replace("$persist: 'readonly'", ''));
		await expect(shell('npm run lint', folder)).rejects.toThrow("'$persist' is not defined");
	});

	test(
		'in development loads once, and hot reload keeps the value and one writer',
		SLOW,
		async () => {
			const { page } = browser;
			const { url, output } = await serve('dev', folder);
			await page.addInitScript(() => {
				sessionStorage.loads = +(sessionStorage.loads ?? 0) + 1;
				const { setItem } = Storage.prototype;
				window.writes = [];
				Storage.prototype.setItem = function (key, text) {
					window.writes.push(key);
					setItem.call(this, key, text);
				};
			});
			await page.goto(url);
			await page.click('#count');

			// In one step: Vite could read a half-written file, and ignores a second change within 50 ms.
			function edit(file, from, to) {
				const path = `${folder}/src/${file}`;
				writeFileSync(`${folder}/edited`, readFileSync(path, 'utf8').replace(from, to));
				renameSync(`${folder}/edited`, path);
			}
			onTestFailed(() => console.log(output(), page.logs));
			edit('app.svelte', 'edition', 'revised');
			await shows('h1', 'First revised');
			edit('todos.svelte.ts', 'export', 'Object.assign(globalThis, { reloaded: true });\nexport');
			await page.waitForFunction('globalThis.reloaded');

			await page.evaluate('writes.length = 0');
			await page.click('#count');
			await shows('#count', '2 [1,2]');
			expect(await page.evaluate('[writes.sort(), sessionStorage.loads]')).toEqual([
				['count', 'todos'],
				'1'
			]);
			await expectLibraryToPersist(() => page.reload());
			expect(problems()).toEqual([]);
		}
	);

	test('works with the preprocessor alone, in development and when built', SLOW, async () => {
		const { page } = browser;
		onTestFinished(removePlugin(folder));
		await shell('npm run build', folder);
		for (const script of ['dev', 'start']) {
			await page.goto((await serve(script, folder)).url);
			await page.click('#count');
			await expectLibraryToPersist(() => page.reload());
			await shows('#count', '1 [1]');
		}
		expect(problems()).toEqual([]);
	});

	test("fails the build if Svelte's plugin no longer hands over the config", SLOW, async () => {
		onTestFinished(removePlugin(folder));
		const file = `${folder}/node_modules/@sveltejs/vite-plugin-svelte/src/plugins/preprocess.js`;
		onTestFinished(change(file, (text) => text.replaceAll('__resolvedConfig', '__renamed')));
		await expect(shell('npm run build', folder)).rejects.toThrow(
			/todos.svelte.ts uses[^]*import persist from 'svelte-persist-rune.vite'/
		);
	});

	test('works when built', SLOW, async () => {
		await shell('npm run build', folder);
		const { page } = browser;
		await page.goto((await serve('start', folder)).url);
		await page.click('#count');
		await expectLibraryToPersist(() => page.reload());
		await shows('#count', '1 [1]');
	});
});
