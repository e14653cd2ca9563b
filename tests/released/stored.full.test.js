import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { useBrowser } from '../support/browser.js';
import { fixtureOf, RELEASES } from '../support/releases.js';
import { dumpStorages, fillStorages } from '../support/storage-contents.js';

const browser = useBrowser();
const rowsOf = (commit) => JSON.parse(readFileSync(fixtureOf(commit, 'stored.json'), 'utf8'));
const rows = RELEASES.flatMap((commit) => rowsOf(commit).map((row) => ({ commit, ...row })));

async function open({ key, options, value }) {
	const { serialize } = lib.DevalueSerializerFactory({
		reducers: { Point: (part) => part instanceof lib.Point && { ...part } }
	});
	const state = $persist(null, key, { ...lib.evaluate(options, lib), onError: lib.onError });
	window.handle = $persist.of(state);
	await window.handle.loaded;
	return [serialize(state), serialize(lib.evaluate(value, lib)), lib.errors];
}

test.each(rows)('%#: what $commit stored with $options opens whole', async (row) => {
	const { page } = browser;
	await page.evaluate(fillStorages, row.contents);
	const [opened, stored, errors] = await page.run(open, row);
	expect([opened, errors]).toEqual([stored, []]);

	const contents = async () => JSON.stringify(await page.evaluate(dumpStorages));
	expect((await contents()).includes('backup-1')).toBe(!!row.unreadable);
	await page.evaluate('handle.reset()');
	expect(await contents()).not.toMatch(/user/);
});

test.each([
	['bd984ad', '"farewell"', 2],
	...RELEASES.slice(1).flatMap((commit) => [
		[commit, '"farewell"', 2],
		[commit, 'guest:closing:', 7],
		[commit, '"journal",1]', 5],
		[commit, '~p0:', 1],
		[commit, 'guest:cookie:', 1]
	])
])('of the rows of %s, those with %s are %i', (commit, mark, count) => {
	const texts = rowsOf(commit).map((row) => JSON.stringify(row.contents));
	expect(texts.filter((text) => text.includes(mark))).toHaveLength(count);
});
