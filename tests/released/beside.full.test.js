import { describe, expect, test } from 'vitest';
import { MANY } from '../support/boxes.js';
import { useBrowser } from '../support/browser.js';
import { RELEASES } from '../support/releases.js';

const browser = useBrowser();

async function declare(options) {
	const given = { ...lib.evaluate(options, lib), onError: lib.onError };
	const state = $persist({ title: '', rows: [] }, 'k', given);
	Object.assign(window, { state, handle: $persist.of(state), errors: lib.errors });
	await window.handle.loaded;
	await window.handle.flush();
}

/** A tab of the release and a tab of the current code, as after a deploy. */
async function tabs(commit, options) {
	const [released, current] = [browser.page, await browser.open()];
	await released.run(declare, options, `/${commit}/`);
	await current.run(declare, options);
	return [released, current];
}
const ids = (page) => () => page.evaluate('state.rows.map((row) => row.id).sort().join()');

const STORAGES = [
	'BrowserLocalStorage',
	'BrowserCookieStorage',
	'BrowserIndexedDBStorage',
	`({ ...DevalueSerializer, ...addCompressionStorage(addEncryptionStorage(BrowserIndexedDBStorage, '${'0f'.repeat(16)}')), version: 1, ttl: 1e9 })`
];
const CASES = RELEASES.flatMap((commit) => STORAGES.map((options) => [commit, options]));

describe.each(CASES)('beside %s, on %s', (commit, options) => {
	test('each follows the other, and keeps its own waiting edits', async () => {
		const pages = await tabs(commit, `({ ...${options}, debounce: 60000 })`);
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
		const pages = await tabs(commit, `({ ...${options}, debounce: 60000 })`);
		await pages[closing].evaluate(`state.rows.push({ id: 'last' })`);
		await pages[closing].reload();
		// The first release does not read the note that later code leaves for IndexedDB.
		if (closing && commit === 'bd984ad' && options.includes('IndexedDB'))
			await pages[1].run(declare, options);
		await expect.poll(ids(pages[1 - closing])).toBe('last');
	});
});

test.each(RELEASES)(
	'beside %s, both write to IndexedDB at once, and lose nothing',
	async (commit) => {
		const pages = await tabs(commit, 'BrowserIndexedDBStorage');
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
	}
);

/** The releases that have journals and `resetAll`, each with either tab as the one that acts. */
const LATER = RELEASES.slice(1).flatMap((commit) => [0, 1].map((tab) => [commit, tab]));

test.each(LATER)(
	'beside %s, both extend one journal, and tab %i closes',
	async (commit, closing) => {
		const pages = await tabs(commit, '({ ...BrowserIndexedDBStorage, debounce: 60000 })');
		await pages[0].evaluate(`state.rows.push(${MANY}); handle.flush()`);
		for (const n of [0, 1, 2, 3]) {
			await expect.poll(() => pages[n % 2].evaluate('state.rows.length')).toBe(2000 + n);
			await pages[n % 2].evaluate(`state.rows.unshift({ id: 'new ${n}' }); handle.flush()`);
		}
		await expect.poll(() => pages[closing].evaluate('state.rows.length')).toBe(2004);
		await pages[closing].evaluate('state.rows[1000].text = "last"');
		await pages[closing].reload();
		await expect
			.poll(() => pages[1 - closing].evaluate('[state.rows.length, state.rows[1000].text, errors]'))
			.toEqual([2004, 'last', []]);
	}
);

test.each(LATER)('beside %s, resetAll in tab %i reaches the other', async (commit, caller) => {
	const pages = await tabs(commit, '({ debounce: 60000, sync: false })');
	for (const page of pages) await page.evaluate('state.rows.push({ id: "waiting" })');
	await pages[caller].run(() => lib.resetAll(), undefined, caller ? '/' : `/${commit}/`);
	for (const page of pages) await expect.poll(ids(page)).toBe('');
});
