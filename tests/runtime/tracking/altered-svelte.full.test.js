// Another Svelte may make large values slower, and never wrong.
import { expect, test } from 'vitest';
import { ALTERATIONS, alterSvelte } from '../../support/altered-svelte.js';
import { fc } from '../../support/arbitraries.js';
import { blindProgram, printBlind } from '../../support/blind-programs.js';
import { useBrowser } from '../../support/browser.js';
import { buildFiles } from '../../support/bundle.js';

const browser = useBrowser();

const smallEnough = blindProgram.filter(({ size }) => size <= 300);
const sources = fc
	.sample(smallEnough, Number(process.env.PROGRAMS ?? 60))
	.map((program, n) => printBlind(program, `p${n}`));

const FILES = {
	'programs.svelte.js': `
		import * as lib from './lib.js';
		window.programs = {
			${['plain', 'persisted', 'reloaded'].map((part) => `${part}: [${sources.map((each) => each[part])}]`)}
		};`,
	'lib.js': `
		export { tick } from 'svelte';
		export { BrowserIndexedDBStorage, DevalueSerializer } from 'svelte-persist-rune/options';
		export const sleep = () => new Promise((resolve) => setTimeout(resolve));`
};

/** Gives the programs whose edits were not stored, and how often the fallback was announced. */
async function runPrograms(...plugins) {
	const content = await buildFiles(FILES, { mode: 'development', plugins });
	const { page } = browser;
	async function load() {
		await page.addScriptTag({ content, type: 'module' });
		await page.waitForFunction('window.programs && true');
	}
	const all = (part) =>
		page.evaluate(async (part) => {
			const texts = [];
			for (const task of window.programs[part]) texts.push(await task());
			return texts;
		}, part);

	await load();
	const wanted = await all('plain');
	await all('persisted');
	const notes = page.logs.filter((log) => log.includes('does not behave as')).length;
	await page.reload();
	await load();
	const found = await all('reloaded');
	const wrong = sources.filter((_, n) => found[n] !== wanted[n]);
	return { wrong: wrong.map(({ persisted }) => persisted), notes };
}

test('the Svelte that is installed passes the check for large values', async () => {
	expect(await runPrograms()).toEqual({ wrong: [], notes: 0 });
});

/** The tracking of large values does not depend on these. */
const HARMLESS = [
	'a proxy makes all its signals at once',
	'a read asks for the descriptor first',
	'a read takes the entry from its descriptor'
];

test.each(Object.keys(ALTERATIONS))('no edit is lost if %s', { timeout: 120_000 }, async (name) => {
	const notes = HARMLESS.includes(name) ? 0 : 1;
	expect(await runPrograms(alterSvelte(ALTERATIONS[name]))).toEqual({ wrong: [], notes });
});

test('an alteration that no longer applies fails', async () => {
	const plugins = [alterSvelte(['internal/client/proxy.js', 'not in that file', ''])];
	await expect(buildFiles(FILES, { plugins })).rejects.toThrow('no longer has');
});
