import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { useBrowser } from '../support/browser.js';
import { dumpStorages, fillStorages } from '../support/storage-contents.js';

const browser = useBrowser();
const rows = JSON.parse(readFileSync('fixtures/released/stored.json', 'utf8'));

async function open({ key, options, value }) {
	const { serialize } = lib.DevalueSerializerFactory({
		reducers: { Point: (part) => part instanceof lib.Point && { ...part } }
	});
	const state = $persist(null, key, { ...lib.evaluate(options, lib), onError: lib.onError });
	window.handle = $persist.of(state);
	await window.handle.loaded;
	return [serialize(state), serialize(lib.evaluate(value, lib)), lib.errors];
}

test.each(rows)('%#: what the release stored with $options opens whole', async (row) => {
	const { page } = browser;
	await page.evaluate(fillStorages, row.contents);
	const [opened, stored, errors] = await page.run(open, row);
	expect([opened, errors]).toEqual([stored, []]);

	const contents = async () => JSON.stringify(await page.evaluate(dumpStorages));
	expect((await contents()).includes('backup-1')).toBe(!!row.unreadable);
	await page.evaluate('handle.reset()');
	expect(await contents()).not.toMatch(/user/);
});

test('the rows of a closing page hold what it left beside the entry', () => {
	const left = rows.filter((row) => row.closes).map((row) => JSON.stringify(row.contents));
	expect(left).toEqual(Array(2).fill(expect.stringContaining('"farewell"')));
});
