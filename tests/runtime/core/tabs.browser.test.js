import { describe, expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.js';

// Playwright turns the back/forward cache off.
const browser = useBrowser({ ignoreDefaultArgs: ['--disable-back-forward-cache'] });

async function declare(page, storage, options = {}) {
	await page.run(
		async ([storage, options]) => {
			const { buildOptions, onError } = lib;
			const state = $persist(
				{ title: '', rows: [] },
				'k',
				buildOptions(undefined, lib[storage], { ...options, onError })
			);
			Object.assign(window, { state, handle: $persist.of(state) });
			await window.handle.loaded;
			await window.handle.flush();
		},
		[storage, options]
	);
	return page;
}
const tabs = async (storage, options) => [
	await declare(browser.page, storage, options),
	await declare(await browser.open(), storage, options)
];
const valueOf = (page) => () => page.evaluate('JSON.parse(JSON.stringify(state))');

describe.each(['BrowserLocalStorage', 'BrowserCookieStorage', 'BrowserIndexedDBStorage'])(
	'%s',
	(storage) => {
		test('follows another tab, and a reset there', async () => {
			const [a, b] = await tabs(storage);
			await a.evaluate('state.title = "from a"');
			await expect.poll(valueOf(b)).toEqual({ title: 'from a', rows: [] });
			await a.evaluate('handle.reset()');
			await expect.poll(valueOf(b)).toEqual({ title: '', rows: [] });
			const stored = await b.run(async (storage) => {
				await lib.sleep(50);
				return (await lib[storage].storageRead('k')) ?? 'nothing';
			}, storage);
			expect(stored).toBe('nothing');
		});

		test('keeps the unsaved edits of two tabs', async () => {
			const [a, b] = await tabs(storage, { debounce: 60_000 });
			await b.evaluate('state.rows.push({ id: "b" }); state.title = "b"');
			await a.evaluate('state.rows.push({ id: "a" }); state.title = "a"; handle.flush()');
			const merged = { title: 'b', rows: [{ id: 'a' }, { id: 'b' }] };
			await expect.poll(valueOf(b)).toEqual(merged);
			await b.evaluate('handle.flush()');
			await expect.poll(valueOf(a)).toEqual(merged);
		});

		test.each(['reload', 'close'])('an edit inside the debounce survives a %s', async (way) => {
			const [a, b] = await tabs(storage, { debounce: 60_000 });
			await a.evaluate('state.title = "last words"');
			await (way === 'reload' ? a.reload() : a.close({ runBeforeUnload: true }));
			await expect.poll(valueOf(b)).toMatchObject({ title: 'last words' });
			expect(await valueOf(await declare(await browser.open(), storage))()).toMatchObject({
				title: 'last words'
			});
		});
	}
);

test.each(['reload', 'close'])('the edits of many keys on IndexedDB survive a %s', async (way) => {
	const open = (page) =>
		page.run(async () => {
			const options = { ...lib.BrowserIndexedDBStorage, debounce: 60_000, onError() {} };
			window.boxes = [];
			for (let n = 0; n < 8; n++) {
				const box = $persist({ n: 0 }, `key${n}`, options);
				window.boxes.push(box);
				await $persist.of(box).loaded;
				await $persist.of(box).flush();
			}
		});
	const [a, b] = [browser.page, await browser.open()];
	await open(a);
	await open(b);
	// JSON refuses the BigInt, which must not hold back the other keys.
	await a.evaluate('boxes.forEach((box, n) => (box.n = n === 3 ? 1n : 1))');
	await (way === 'reload' ? a.reload() : a.close({ runBeforeUnload: true }));
	await expect.poll(() => b.evaluate('boxes.map((box) => box.n).join("")')).toBe('11101111');
});

test('a change arrives in place, renders one row, and is not written back', async () => {
	const [a, b] = [browser.page, await browser.open()];
	await a.run(() => {
		localStorage.k = JSON.stringify(Array.from({ length: 2000 }, (_, id) => ({ id, text: 'old' })));
	});
	await b.mount(`<script>
		export const rows = $persist([], 'k');
		export const rendered = [];
		const show = (row) => (rendered.push(row.id), row.text + (row.extra ?? ''));
	</script>{#each rows as row (row)}<p>{show(row)}</p>{/each}`);
	await b.evaluate('app.rendered.length = 0; window.row = app.rows[7]');
	await a.run(() => {
		const rows = JSON.parse(localStorage.k);
		rows[7] = { extra: '!', text: 'new', id: 7 };
		localStorage.k = JSON.stringify(rows.slice(1));
	});
	await b.waitForSelector('text=new!');
	const result = await b.run(async () => {
		await lib.sleep(300);
		return [window.app.rendered, window.row === window.app.rows[6], lib.writes.length];
	});
	expect(result).toEqual([[7], true, 0]);
});

test('clear() elsewhere resets, and the entry stays away', async () => {
	const [a, b] = await tabs('BrowserLocalStorage');
	await b.evaluate('state.title = "x"');
	await expect.poll(valueOf(a)).toMatchObject({ title: 'x' });
	await a.evaluate('localStorage.clear()');
	await expect.poll(valueOf(b)).toMatchObject({ title: '' });
	expect(await b.evaluate('handle.flush().then(() => localStorage.length)')).toBe(0);
});

test('sync: false does not follow, and still overwrites nothing', async () => {
	const [a, b] = await tabs('BrowserLocalStorage', { sync: false });
	await a.evaluate('state.title = "a"');
	await b.waitForFunction(`localStorage.k.includes('"a"')`);
	expect(await valueOf(b)()).toMatchObject({ title: '' });
	await b.evaluate('state.rows.push(1); handle.flush()');
	expect(await b.evaluate('localStorage.k')).toBe('{"title":"a","rows":[1]}');
});

/** Goes back, and gives a way to evaluate there that works in a page from the cache. */
async function goBack(page) {
	await page.goBack({ waitUntil: 'commit' });
	const client = await page.context().newCDPSession(page);
	return async (expression) =>
		(await client.send('Runtime.evaluate', { expression, awaitPromise: true })).result.value;
}

describe.each(['Local', 'Session', 'Cookie', 'IndexedDB'])('a page on %s storage', (name) => {
	const storage = `Browser${name}Storage`;

	test.each([
		[
			'edits its key',
			() => ((window.state.title = 'meanwhile'), window.handle.flush()),
			'meanwhile'
		],
		['calls resetAll', (storage) => lib.resetAll(lib[storage]), '']
	])('stays in the back/forward cache while the next page %s', async (_, act, title) => {
		const page = await declare(browser.page, storage);
		await page.evaluate(
			`addEventListener('pageshow', (event) => (window.cached = event.persisted))`
		);
		await page.evaluate('state.title = "before", handle.flush()');
		await page.goto(`${page.url()}?away`);
		await (await declare(page, storage)).run(act, storage);
		const evaluate = await goBack(page);
		await expect.poll(() => evaluate('window.cached + state.title')).toBe(`true${title}`);
		if (name === 'Session') return;

		const other = await declare(await browser.open(), storage);
		await other.evaluate('state.title = "afterwards"');
		await expect.poll(() => evaluate('state.title')).toBe('afterwards');
	});
});

test('a page back from the cache has stored its last edit on IndexedDB once', async () => {
	const b = await declare(browser.page, 'BrowserIndexedDBStorage', { debounce: 60_000 });
	await b.evaluate('state.rows.push("left")');
	await b.goto(`${b.url()}?away`);
	const evaluate = await goBack(b);
	await expect.poll(() => evaluate('typeof state')).toBe('object');
	const rows = await evaluate(
		'state.rows.push("back"), handle.flush().then(() => state.rows.join())'
	);
	expect(rows).toBe('left,back');
	await expect
		.poll(valueOf(await declare(await browser.open(), 'BrowserIndexedDBStorage')))
		.toEqual({ title: '', rows: ['left', 'back'] });
});

test('a page that resumes reads a storage that cannot notify', async () => {
	const result = await browser.run(() => {
		let text = '1';
		const n = $persist(0, 'k', { storageRead: () => text, storageWrite() {} });
		text = '2';
		document.dispatchEvent(new Event('resume'));
		return n;
	});
	expect(result).toBe(2);
});

async function race(storage) {
	const pages = [...(await tabs(storage)), await declare(await browser.open(), storage)];
	await Promise.all(
		pages.map((page, tab) =>
			page.run(async (tab) => {
				for (let i = 0; i < 40; i++) {
					window.state.rows.push({ id: `${tab}:${i}` });
					await lib.sleep(i % 3);
				}
				await window.handle.flush();
			}, tab)
		)
	);
	const values = () =>
		Promise.all(pages.map((page) => page.evaluate('JSON.stringify(state.rows)')));
	await expect.poll(async () => new Set(await values()).size).toBe(1);
	return JSON.parse((await values())[0]);
}

test('three tabs that write at once lose nothing on IndexedDB', async () => {
	expect(await race('BrowserIndexedDBStorage')).toHaveLength(120);
});

test('three tabs that write at once converge on localStorage', async () => {
	expect((await race('BrowserLocalStorage')).length).toBeGreaterThan(0);
});

test('two stores share an IndexedDB database', async () => {
	const texts = await browser.run(async () => {
		const stores = ['a', 'b', 'c'].map((store) => lib.BrowserIndexedDBStorageFactory({ store }));
		await Promise.all(stores.map((store, i) => store.storageWrite('k', `${i}`)));
		return Promise.all(stores.map((store) => store.storageRead('k')));
	});
	expect(texts).toEqual(['0', '1', '2']);
});

test.each([
	'{ debounce: 10 }',
	'{ enabled: () => true }',
	"{ from: { key: 'old' } }",
	'lib.evaluate("({})", lib)'
])('with %s, which names no storage, a variable follows other tabs', async (options) => {
	await browser.run(`async () => {
		const state = $persist({ n: 0 }, 'k', ${options});
		window.state = state;
		await $persist.of(state).flush();
	}`);
	await (await browser.open()).evaluate(`localStorage.k = '{"n":1}'`);
	await expect.poll(valueOf(browser.page)).toEqual({ n: 1 });
});
