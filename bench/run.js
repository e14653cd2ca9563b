import { readdirSync } from 'node:fs';
import { BY_HAND, HISTORY, OURS } from './build.js';
import { host } from './host.js';
import { median } from './median.js';
import { profile } from './profile.js';
import { INSTANCES, LISTS, PHOTOS, report } from './report.js';
import { measureTransform } from './transform.js';

const ROUNDS = Number(process.env.ROUNDS ?? 5);
const names = readdirSync('bench/app/contenders').map((file) => file.split('.')[0]);

const { browser, urlOf, close } = await host(names);

function preparationOf(scenario) {
	const onDatabase = /^(large|worn)/;
	if (onDatabase.test(scenario)) return scenario.replace(onDatabase, 'fill');
	if (scenario.startsWith('rendered')) return scenario.replace(/\w+/, 'prepareRendered');
	if (scenario.startsWith('photos')) return scenario.replace('p', 'prepareP');
	if (scenario.startsWith('instances')) return scenario.replace('i', 'prepareI');
	return scenario.startsWith('small') ? 'prepareSmall()' : 'prepare()';
}

async function measure(name, scenario) {
	const context = await browser.newContext();
	const page = await context.newPage();
	await page.goto(urlOf(name));
	await page.evaluate(`scenarios.${preparationOf(scenario)}`);
	await page.reload();
	// The browser is busy with a new page for a while.
	await page.waitForTimeout(1000);
	const run = () => page.evaluate(`scenarios.${scenario}`);
	const result = await (process.env.PROFILE ? profile(page, run) : run());
	await context.close();
	return result;
}

const storing = names.filter((name) => !['dexie', HISTORY, BY_HAND].includes(name));
const each = (contenders, ...scenarios) =>
	scenarios.flatMap((scenario) => contenders.map((name) => [name, scenario]));
const SECRET = '{ encrypted: true }';
const plan = [
	...each([BY_HAND, ...storing], 'smallDeclare()', 'smallCounter()', 'smallField()'),
	...LISTS.flatMap((list) => [
		...each([BY_HAND, ...storing], `renderedLoad(${list})`),
		// runed writes the whole list for each row that moves, which for a long one takes minutes.
		...each([BY_HAND, ...storing], `renderedEdits(${list})`).filter(
			([name]) => name !== 'runed' || list[0] < 1000
		)
	]),
	...each(storing, 'list()', 'remote()'),
	...each([OURS, HISTORY], 'edits()'),
	...each([OURS, HISTORY, 'svelte-persisted-state', 'svelte-persisted-store'], 'receive()'),
	[OURS, 'firstKey()'],
	...each([OURS, 'dexie', 'svelte-persisted-state'], 'large(10000)'),
	...each([OURS], 'large(100)', 'large(100000)', 'worn(100000)'),
	...each([OURS, 'dexie'], ...PHOTOS.map((given) => `photos(${given})`)),
	[OURS, 'mounts()'],
	...['models', 'models by hand'].flatMap((way) =>
		each([OURS], ...INSTANCES.map(([size, place]) => `instances('${way}', ${size}, '${place}')`))
	),
	...['yjs', 'yjs by hand'].flatMap((way) =>
		each(
			[OURS],
			`inTurn('${way}', 1000, 30000)`,
			...[1, 10].flatMap((times) => [
				`synced('${way}', ${5000 * times})`,
				`churned('${way}', ${10_000 * times})`
			])
		)
	),
	...each(
		[OURS],
		...['large(100', 'large(100000', 'worn(100000'].map((call) => `${call}, ${SECRET})`)
	)
].filter((step) => new RegExp(process.env.ONLY ?? '').test(step));

const samples = {};
for (let round = 1; round <= ROUNDS; round++) {
	console.error(`Round ${round} of ${ROUNDS}`);
	for (const [name, scenario] of plan) {
		// These give counts, which are the same in every round.
		if (/^(remote|churned)/.test(scenario) && round > 1) continue;
		for (const [figure, value] of Object.entries(await measure(name, scenario))) {
			((samples[name] ??= {})[figure] ??= []).push(value);
		}
	}
}
await close();

const mapValues = (object, change) =>
	Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));
const results = mapValues(samples, (figures) => mapValues(figures, median));
if (process.env.ONLY)
	console.log(
		mapValues(results, (figures) => mapValues(figures, (value) => +value.toPrecision(3)))
	);
else report(results, await measureTransform());
