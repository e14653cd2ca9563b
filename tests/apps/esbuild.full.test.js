import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { SLOW } from '../support/app-pages.js';
import { installApp, shell } from '../support/apps.js';
import { pages, useBrowser } from '../support/browser.js';
import { writeExamples } from '../support/examples.js';

const browser = useBrowser();

test('the recipe for esbuild builds a component and a module that persist', SLOW, async () => {
	const folder = await installApp('esbuild', { usesLibrary: false });
	writeExamples(folder, ['build.js']);
	writeExamples(`${folder}/src`, ['app.svelte', 'todos.svelte.js']);
	writeFileSync(
		`${folder}/src/main.js`,
		`import { mount } from 'svelte';
		import App from './app.svelte';
		import { todos } from './todos.svelte.js';
		mount(App, { target: document.body });
		window.todos = todos;`
	);
	await shell('node build.js', folder);

	const { page } = browser;
	async function open() {
		await page.goto(`${pages.url}blank.html`);
		await page.addScriptTag({ path: `${folder}/dist/main.js`, type: 'module' });
		await page.waitForSelector('button');
	}
	await open();
	await page.click('button');
	await page.evaluate('todos.add("milk")');
	await open();
	expect([await page.textContent('button'), await page.evaluate('todos.left')]).toEqual(['1', 1]);
});
