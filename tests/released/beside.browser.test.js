import { describe, expect, test } from 'vitest';
import { useBrowser } from '../support/browser.js';

const browser = useBrowser();

async function declare(options) {
	const given = { ...lib.evaluate(options, lib), onError: lib.onError };
	const state = $persist({ title: '', rows: [] }, 'k', given);
	Object.assign(window, { state, handle: $persist.of(state), errors: lib.errors });
	await window.handle.loaded;
	await window.handle.flush();
}

/** A tab of the release and a tab of the current code, as after a deploy. */
async function tabs(options) {
	const [released, current] = [browser.page, await browser.open()];
	await released.run(declare, options, '/released/');
	await current.run(declare, options);
	return [released, current];
}
const ids = (page) => () => page.evaluate('state.rows.map((row) => row.id).sort().join()');

describe.each([
	'BrowserLocalStorage',
	'BrowserCookieStorage',
	'BrowserIndexedDBStorage',
	`({ ...DevalueSerializer, ...addCompressionStorage(addEncryptionStorage(BrowserIndexedDBStorage, '${'0f'.repeat(16)}')), version: 1, ttl: 1e9 })`
])('on %s', (options) => {
	test('each follows the other, and keeps its own waiting edits', async () => {
		const pages = await tabs(`({ ...${options}, debounce: 60000 })`);
		const wanted = [];
		for (const round of [0, 1, 2, 3]) {
			const [first, second] = round % 2 ? pages : pages.toReversed();
			await second.evaluate(`state.rows.push({ id: '${round}b' })`);
			await first.evaluate(`state.rows.push({ id: '${round}a' }); handle.flush()`);
			wanted.push(`${round}a`, `${round}b`);
			await expect.poll(ids(second)).toBe(wanted.join());
			if (round > 1)
				await second.evaluate(
					`state.rows = state.rows.filter(({ id }) => id != '${wanted.shift()}')`
				);
			await second.evaluate('handle.flush()');
			await expect.poll(ids(first)).toBe(wanted.join());
		}
		for (const page of pages) expect(await page.evaluate('errors')).toEqual([]);
	});

	test.each([0, 1])('tab %i closes with a waiting edit, and the other gets it', async (closing) => {
		const pages = await tabs(`({ ...${options}, debounce: 60000 })`);
		await pages[closing].evaluate(`state.rows.push({ id: 'last' })`);
		await pages[closing].reload();
		// Only the current code reads the note that it leaves for IndexedDB.
		if (closing && options.includes('IndexedDB')) await pages[1].run(declare, options);
		await expect.poll(ids(pages[1 - closing])).toBe('last');
	});
});

test('both write to IndexedDB at once, and lose nothing', async () => {
	const pages = await tabs('BrowserIndexedDBStorage');
	await Promise.all(
		pages.map((page, tab) =>
			page.evaluate(async (tab) => {
				for (let n = 0; n < 30; n++) {
					window.state.rows.push({ id: `${tab}:${n}` });
					await window.handle.flush();
				}
			}, tab)
		)
	);
	for (const page of pages) await expect.poll(() => page.evaluate('state.rows.length')).toBe(60);
});
