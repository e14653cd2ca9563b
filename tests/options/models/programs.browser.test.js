// Generated edits of generated classes, held against `$state`, a second tab and a reload.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.js';
import { buildModels, openBox, play } from '../../support/models/index.js';
import { CLASS_COUNT, edit, generateModule } from '../../support/models/programs.js';

const browser = useBrowser();
const first = Number(process.env.SEED ?? 1);
const SEEDS = Array.from({ length: Number(process.env.PROGRAMS ?? 3) }, (_, n) => first + n);
const [VARIABLES, ROUNDS] = [12, 8];

const edits = fc.array(fc.tuple(fc.nat(999), fc.nat(99), fc.nat(999)), {
	minLength: 1,
	maxLength: 5
});

test.each(SEEDS)('with the seed %i, both tabs and a reload have what $state has', async (seed) => {
	const url = await buildModels(generateModule(seed));
	async function open(page) {
		await openBox(page, url);
		await play(
			page,
			`window.edit = ${edit};
			const storages = [BrowserLocalStorage, BrowserIndexedDBStorage];
			window.boxes = Array.from({ length: ${VARIABLES} }, (_, n) =>
				declare(() => [], storages[n % 2], n % 3 ? 'field' : 'constant', 'k' + n));
			await Promise.all(boxes.map(({ h }) => h.loaded));`
		);
		return page;
	}
	const shown = (page, name = 'boxes') => play(page, `return ${name}.map(({ v }) => show(v))`);
	const flush = 'await Promise.all(boxes.map(({ h }) => h.flush()));';
	const fill = `.forEach(({ v }, n) => v.push(new TYPES['C' + (n % ${CLASS_COUNT})](), VALUES[n]()));`;

	const tabs = [await open(browser.page), await open(await browser.open())];
	const oracle = await open(await browser.open(await browser.newDevice()));
	await play(oracle, `window.states = boxes.map(() => new Oracle()); states${fill}`);
	await play(tabs[0], `boxes${fill} ${flush}`);

	const rounds = fc.sample(fc.array(edits, { minLength: VARIABLES, maxLength: VARIABLES }), {
		seed,
		numRuns: ROUNDS
	});
	for (const [round, all] of [...rounds, []].entries()) {
		const wanted = await shown(oracle, 'states');
		for (const tab of tabs) await expect.poll(() => shown(tab)).toEqual(wanted);
		const tab = tabs[round % 2];
		if (round % 3 === 2) expect(await shown(await open(tab))).toEqual(wanted);
		const apply = (name) =>
			`${JSON.stringify(all)}.forEach((list, n) => list.forEach((each) => edit(${name}[n].v, each)));`;
		await play(oracle, apply('states'));
		await play(tab, apply('boxes') + flush);
	}
	for (const tab of tabs) expect(await play(tab, 'return errors')).toEqual([]);
});
