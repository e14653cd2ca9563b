import { readFileSync } from 'node:fs';
import { buildModule, loadBuilt } from '../built.js';

export const sourceOf = (name) => readFileSync(new URL(name, import.meta.url), 'utf8');

export const buildModels = (classes = sourceOf('classes.svelte.js'), options) =>
	buildModule(
		{ 'page.svelte.js': sourceOf('page.svelte.js'), 'classes.svelte.js': classes },
		options
	);

export const buildFiles = () =>
	buildModule(
		Object.fromEntries(
			['files', 'page', 'classes'].map((name) => [
				`${name}.svelte.js`,
				sourceOf(`${name}.svelte.js`)
			])
		)
	);

/** Runs statements in a page, and gives what they return, as JSON does. */
export const play = async (page, code) =>
	JSON.parse(
		await page.evaluate(`(async () => { ${code} })().then((all) => JSON.stringify(all ?? null))`)
	);

/** Loads the page anew, and declares `box` with these arguments of `declare`. */
export async function openBox(page, url, given) {
	await page.reload();
	await loadBuilt(page, url);
	if (given) await play(page, `window.box = declare(${given}); await box.h.loaded;`);
	return page;
}
