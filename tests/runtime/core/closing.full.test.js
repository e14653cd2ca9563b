import { expect, test } from 'vitest';
import { inEachBrowser } from '../../support/engines/index.js';

const ENCRYPTED = `addEncryptionStorage(BrowserIndexedDBStorage, '${'0f'.repeat(16)}')`;

const COUNTING = '{ merge: (base, mine, theirs) => ({ ...mine, n: mine.n + theirs.n - base.n }) }';

/** Declares boxes whose edits wait. With `rows`, they are large enough for a journal. */
async function declare({
	storage = 'BrowserIndexedDBStorage',
	keys = 1,
	rows = 0,
	more = '{}'
} = {}) {
	const options = {
		...lib.evaluate(storage, lib),
		...lib.evaluate(`(${more})`, lib),
		debounce: 60_000,
		onError: lib.onError
	};
	const filler = () => Array.from({ length: rows }, (_, id) => ({ id, text: 'x'.repeat(50) }));
	const handles = [];
	window.boxes = Array.from({ length: keys }, (_, n) => {
		const box = $persist({ edits: [], n: 0, rows: filler() }, `key${n}`, options);
		handles.push($persist.of(box));
		return box;
	});
	window.flush = () => Promise.all(handles.map((handle) => handle.flush()));
	Object.assign(window, { box: window.boxes[0], handle: handles[0], errors: lib.errors });
	await Promise.all(handles.map((handle) => handle.loaded));
	await window.flush();
}

inEachBrowser((browser) => {
	async function open(settings, type) {
		const page = await browser.open(type);
		await page.run(declare, settings);
		return page;
	}
	let visits = 0;
	const WAYS = {
		reload: async (page) => (await page.reload(), page),
		navigation: async (page) => (await page.goto(`${browser.url}?${++visits}`), page),
		close: async (page) => (await page.close(), browser.open())
	};
	const becomes = (page, code, value) => expect.poll(() => page.evaluate(code)).toEqual(value);
	const upTo = (count) => Array.from({ length: count }, (_, n) => n);

	test.each([
		['reload', 10, {}],
		['navigation', 5, { storage: ENCRYPTED }],
		['close', 10, {}],
		['reload', 4, { rows: 3000, storage: ENCRYPTED }],
		['reload', 4, { more: 'DevalueSerializer' }],
		['close', 3, { storage: 'BrowserLocalStorage' }]
	])('a waiting edit survives a %s, %i times in a row, with %j', async (way, times, settings) => {
		// In Firefox a profile's storages go with its last window.
		await browser.open();
		let page = await open(settings);
		for (let n = 0; n < times; n++) {
			await page.evaluate(`box.edits.push(${n})`);
			page = await WAYS[way](page);
			await page.run(declare, settings);
			await becomes(page, 'box.edits', upTo(n + 1));
		}
		await becomes(page, '[errors, Object.keys(localStorage).filter((key) => key != "key0")]', [
			[],
			[]
		]);
	});

	// Firefox aborts a script in a tab that closes, and not in a window that does.
	test.each([
		['IndexedDB', 15, {}],
		['IndexedDB, with a merge that counts', 8, { more: COUNTING }],
		['a journal', 4, { rows: 3000 }],
		['localStorage', 6, { storage: 'BrowserLocalStorage' }],
		['a cookie', 6, { storage: 'BrowserCookieStorage' }]
	])('on %s, a waiting edit survives a closing tab %i times, once', async (_, times, settings) => {
		await browser.open();
		for (let n = 0; n <= times; n++) {
			const page = await open(settings, 'tab');
			await becomes(page, 'box.n', n);
			await page.evaluate('box.n++');
			await page.close();
		}
	});

	test('five keys survive reloads beside a tab that keeps the store busy', async () => {
		const settings = { keys: 5 };
		const [page, busy] = [await open(settings), await open(settings)];
		await busy.evaluate('void (async () => { while (!window.calm) box.n++, await flush(); })()');
		for (let n = 0; n < 8; n++) {
			await page.evaluate(`boxes.forEach((box) => box.edits.push(${n}))`);
			await page.reload();
			await page.run(declare, settings);
		}
		await busy.evaluate('calm = true');
		for (const each of [page, busy]) {
			await becomes(each, '[boxes.map((box) => box.edits), errors]', [Array(5).fill(upTo(8)), []]);
		}
	});

	test.each([{}, { rows: 3000 }])(
		'it is merged with what another tab stored unheard, with %j',
		async (given) => {
			const settings = { ...given, more: '{ sync: false }' };
			const [page, other] = [await open(settings), await open(settings)];
			await other.evaluate('box.edits.push("other"); box.n = 5; flush()');
			await page.evaluate('box.edits.push("closing")');
			await page.reload();
			await page.run(declare, settings);
			await becomes(page, '[box.edits, box.n, errors]', [['other', 'closing'], 5, []]);
		}
	);

	test('it is applied once, whoever is open, and also while a write is under way', async () => {
		const more = COUNTING;
		const [page, ...others] = [await open({ more }), await open({ more }), await open({ more })];
		await page.evaluate('box.n++; void flush(); void Promise.resolve().then(() => box.n++)');
		await page.reload();
		await page.run(declare, { more });
		for (const each of [page, ...others]) await becomes(each, 'flush().then(() => box.n)', 2);
	});

	test('an encrypted edit never stands in the clear, and a large value leaves only its change', async () => {
		const page = await open({ storage: ENCRYPTED, rows: 3000 });
		await page.evaluate('box.edits.push("secret")');
		await page.reload();
		const notes = await page.evaluate('Object.values(localStorage)');
		expect(notes).toEqual([expect.stringMatching(/^~e1:[\w+/=]{20,1000}$/)]);
	});

	test('a page that comes back does not overwrite a newer value', async () => {
		const page = await open();
		await page.evaluate('box.n = 1; box.edits.push("older")');
		await page.goto(`${browser.url}?next`);
		await page.run(declare);
		await becomes(page, 'box.n', 1);
		await page.evaluate('box.n = 2; box.edits.pop(); flush()');
		await page.back();
		await expect.poll(() => page.evaluate('location.search').catch(() => 'away')).toBe('');
		if (await page.evaluate('!window.box')) await page.run(declare);
		await becomes(page, 'flush().then(() => [box.n, box.edits])', [2, []]);
		expect(await (await open()).evaluate('[box.n, box.edits]')).toEqual([2, []]);
	});

	test('what a write has refused is not stored by the closing page either', async () => {
		const settings = { more: 'MacfjaSerializer' };
		const page = await open(settings);
		await page.evaluate('box.n = 1; flush()');
		const edit = 'box.file = new File(["text"], "a.txt"); flush().catch(({ code }) => code)';
		expect(await page.evaluate(edit)).toBe('unserializable');
		await page.reload();
		await page.run(declare, settings);
		expect(await page.evaluate('[box, errors]')).toEqual([{ edits: [], n: 1, rows: [] }, []]);
	});

	test('a reset just before the page goes is carried out', async () => {
		const page = await open();
		await page.evaluate('box.n = 1; flush()');
		await page.evaluate('addEventListener("pagehide", () => void handle.reset())');
		await page.reload();
		await page.run(declare);
		await becomes(page, 'box.n', 0);
	});
});
