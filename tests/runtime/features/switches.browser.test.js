import { expect, test } from 'vitest';
import { becomes, contents, declare, MANY } from '../../support/boxes.js';
import { useBrowser } from '../../support/browser.js';

const browser = useBrowser();
const between = (off, on) => `switchStorage(() => (flags.on ? ${on} : ${off}))`;
const REMEMBER = between('BrowserSessionStorage', 'BrowserLocalStorage');

test.each([
	[REMEMBER, 1],
	[`addEncryptionStorage(${REMEMBER}, KEY)`, 1],
	[between('BrowserCookieStorage', 'BrowserIndexedDBStorage'), 1],
	[between('BrowserIndexedDBStorage', 'BrowserLocalStorage'), MANY]
])('%s moves the value there and back, with the edit of that tick', async (storage, items) => {
	const page = await declare(browser.page, storage);
	let length = await page.evaluate(`box.list.push(${items})`);
	await page.evaluate('boxHandle.flush()');
	for (const on of [true, false]) {
		await page.evaluate(`flags.on = ${on}; box.list.push(0); boxHandle.flush()`);
		await page.reload();
		expect((await contents(page)).keys.filter((key) => !key.includes(','))).toEqual(['box']);
		await declare(page, storage, { flags: { on } });
		await becomes(page, '[box.list.length, errors]', [++length, []]);
	}
});

test('a different value in the new storage is backed up, unless the variable was never changed', async () => {
	const { page } = browser;
	await page.evaluate(`localStorage.box = localStorage.blank = '{"list":["there"]}'`);
	await declare(page, REMEMBER);
	await declare(page, REMEMBER, { name: 'blank' });
	await page.evaluate('box.list.push("here"); tick().then(() => (flags.on = true))');
	await becomes(page, '[localStorage, sessionStorage, blank.list]', [
		{ box: '{"list":["here"]}', 'box.backup-1': '{"list":["there"]}', blank: '{"list":["there"]}' },
		{},
		['there']
	]);
});

test('the old entry stays until the new storage has taken the value', async () => {
	const failing = `{ ...MemoryStorage, storageWrite(...given) { if (!window.works) throw Error(); MemoryStorage.storageWrite(...given); } }`;
	const page = await declare(
		browser.page,
		between('BrowserLocalStorage', `(window.next ??= ${failing})`)
	);
	await page.evaluate('box.list.push(1); tick().then(() => (flags.on = true))');
	await expect(page.evaluate('boxHandle.flush()')).rejects.toThrow('write_failed');
	await becomes(page, 'localStorage', { box: '{"list":[1]}' });
	await page.evaluate('window.works = true');
	await becomes(page, '[localStorage, MemoryStorage.storageRead("box")]', [{}, '{"list":[1]}']);
});

test('a cookie changes its lifetime', async () => {
	const storage = between('BrowserCookieStorage', 'BrowserCookieStorageFactory({ expires: 9 })');
	const page = await declare(browser.page, storage);
	await page.evaluate('box.list.push(1); tick()');
	for (const on of [true, false]) {
		await page.evaluate(`flags.on = ${on}; tick().then(boxHandle.flush)`);
		const cookies = await browser.context.cookies();
		expect(cookies.map(({ value, expires }) => [value, expires > 0])).toEqual([
			['{%22list%22:[1]}', on]
		]);
	}
});

test('with a key that changes in the same tick, no value goes to the other key', async () => {
	const page = await declare(browser.page, REMEMBER, { key: 'flags.user', flags: { user: 'ann' } });
	await page.evaluate('box.list.push("of ann"); tick()');
	await page.evaluate('flags.on = true; flags.user = "ben"; tick().then(boxHandle.flush)');
	await becomes(page, '[box.list, localStorage.ben, localStorage.ann ?? sessionStorage.ann]', [
		[],
		'{"list":[]}',
		'{"list":["of ann"]}'
	]);
});

test('two tabs that share the checkbox both keep the value', async () => {
	const tabs = [browser.page, await browser.open()];
	for (const page of tabs) {
		await page.run(() => {
			const login = $persist({ remember: true }, 'login');
			const choose = () => (login.remember ? lib.BrowserLocalStorage : lib.BrowserSessionStorage);
			const list = $persist([], 'list', lib.switchStorage(choose));
			Object.assign(window, { login, list });
		});
	}
	await tabs[0].evaluate('list.push(1)');
	await becomes(tabs[1], 'list', [1]);
	await tabs[0].evaluate('login.remember = false');
	for (const page of tabs)
		await becomes(page, '[list, sessionStorage.list, localStorage.list]', [[1], '[1]', null]);
});

test('two declarations move to a storage that tells of a write in the midst of it', async () => {
	const storage = between('BrowserLocalStorage', 'MemoryStorage');
	const page = await declare(browser.page, storage);
	await declare(page, storage, { name: 'twin', key: "'box'" });
	await page.evaluate('box.list.push(1); tick()');
	await page.evaluate('flags.on = true; tick().then(boxHandle.flush)');
	await becomes(page, '[box.list, twin.list, MemoryStorage.storageKeys(), localStorage, errors]', [
		[1],
		[1],
		['box'],
		{},
		[]
	]);
});

test('a storage that has never worked can be left', async () => {
	const blocked =
		'(window.old ??= { storageRead() { throw Error(); }, storageWrite() { throw Error(); } })';
	const page = await declare(browser.page, between(blocked, 'BrowserSessionStorage'));
	await page.evaluate('box.list.push(1); flags.on = true; tick().then(boxHandle.flush)');
	await becomes(page, '[sessionStorage, boxHandle.error]', [{ box: '{"list":[1]}' }, null]);
});
