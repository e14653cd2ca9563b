import { expect, test } from 'vitest';
import { BREAK_OPEN, declare } from '../../support/connections.js';
import { inEachBrowser } from '../../support/engines/index.js';

inEachBrowser((browser) => {
	async function open(database = 'svelte-persist-rune') {
		const page = await browser.open();
		await page.run(declare, database);
		return page;
	}

	test.each([
		['is closed under the page', '0'],
		['is lost, and only a new frame can open another', BREAK_OPEN]
	])('it saves after the connection %s', async (_, fault) => {
		const page = await open();
		await page.evaluate('save(1)');
		await page.evaluate(`connections.forEach((db) => db.close()); ${fault}`);
		expect(await page.evaluate('save(2)')).toBe('saved');
		expect(await (await open()).evaluate('box.n')).toBe(2);
	});

	test('open tabs reset when another page deletes the database, and save again', async () => {
		const [page, other] = [await open(), await browser.open()];
		await page.evaluate('save(1)');
		await other.evaluate('void indexedDB.deleteDatabase("svelte-persist-rune")');
		await expect.poll(() => page.evaluate('box.n')).toBe(0);
		expect(await page.evaluate('save(2)')).toBe('saved');
	});

	test('a database that the app holds open is named as the cause, and used once it is free', async () => {
		const page = await browser.open();
		await page.evaluate(
			'new Promise((done) => (indexedDB.open("app", 1).onsuccess = (e) => done(void (window.own = e.target.result))))'
		);
		await page.run(declare, 'app');
		expect(await page.evaluate('handle.error.message')).toMatch(/read_failed.*"app".*blocks/);
		await page.evaluate('box.n = 1; own.close()');
		await expect
			.poll(() => page.evaluate('[handle.pending, !handle.error]'))
			.toEqual([false, true]);
	});
});
