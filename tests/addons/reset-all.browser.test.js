import { expect, test } from 'vitest';
import { becomes, contents, declare, MANY } from '../support/boxes.js';
import { useBrowser } from '../support/browser.js';

const browser = useBrowser();
const keys = async () => (await contents(browser.page)).keys;

test.each([
	'BrowserLocalStorage',
	'BrowserCookieStorage',
	'BrowserIndexedDBStorage',
	"addEncryptionStorage(addPrefixStorage(BrowserIndexedDBStorage, 'ann:'), KEY)",
	'switchStorage(() => addCompressionStorage(BrowserLocalStorage))'
])(
	'on %s it removes closed keys and backups, and drops the waiting edits of every tab',
	async (storage) => {
		const options = `{ ...${storage}, debounce: 60000, sync: false }`;
		const page = await declare(browser.page, options);
		await page.evaluate(
			`Promise.all(['closed', 'broken'].map((key) => ${storage}.storageWrite(key, '{')))`
		);
		await declare(page, options, { name: 'broken' });
		await page.evaluate('broken.list.push(1); brokenHandle.flush()');
		const other = await declare(await browser.open(), options);
		await other.evaluate('box.list.push("stored"); boxHandle.flush()');
		expect((await keys()).filter((key) => key.includes('backup'))).toHaveLength(1);
		for (const each of [page, other]) await each.evaluate('box.list.push("waiting")');

		await page.evaluate(`resetAll(${storage})`);
		expect(await page.evaluate('[box.list.length, broken.list.length]')).toEqual([0, 0]);
		await becomes(other, 'box', { list: [] });
		await other.reload();
		await page.reload();
		expect(await keys()).toEqual([]);
	}
);

test.each(["['theme']", "(key) => key === 'theme'"])(
	'a prefix narrows it, and keep: %s spares',
	async (keep) => {
		const [ann, ben] = ['ann:', 'ben:'].map(
			(name) => `addPrefixStorage(BrowserLocalStorage, '${name}')`
		);
		const { page } = browser;
		await declare(page, ann);
		await declare(page, ann, { name: 'theme' });
		await declare(page, ben, { name: 'other', key: "'box'" });
		await declare(page, 'BrowserSessionStorage', { name: 'session', key: "'ann:session'" });
		const all = '[box, theme, other, session]';
		await page.evaluate(
			`${all}.forEach((each) => each.list.push(1)); localStorage['ann:theme.backup-1'] = '{'`
		);
		await page.evaluate(`resetAll(${ann}, { keep: ${keep} })`);
		expect(await page.evaluate(`${all}.map((each) => each.list.length)`)).toEqual([0, 1, 1, 1]);
		expect(await keys()).toEqual(['ann:session', 'ann:theme', 'ann:theme.backup-1', 'ben:box']);
	}
);

test('a journal, and what a closing page has left, are gone too', async () => {
	const options = '{ ...BrowserIndexedDBStorage, debounce: 60000 }';
	const page = await declare(browser.page, options);
	await page.evaluate(`box.list.push(${MANY}); boxHandle.flush().then(() => box.list.pop())`);
	await page.reload();
	expect((await keys()).join()).toMatch(/box,journal,0.*closing/);
	await page.run(() => lib.resetAll(lib.BrowserIndexedDBStorage));
	expect(await keys()).toEqual([]);
	await becomes(await declare(page, options), 'box', { list: [] });
});

test.each(['read', 'write', 'retry'])(
	'a %s that is under way brings nothing back',
	async (stage) => {
		const seen = await browser.run(async (stage) => {
			const slow = lib.slowStorage({ k: '["secret"]' });
			const storage = { ...slow.storage, storageKeys: () => Object.keys(slow.entries) };
			const list = $persist([], 'k', { ...storage, onError() {} });
			if (stage !== 'read') {
				await slow.drain();
				list.push('more');
				await slow.step();
			}
			if (stage === 'retry') await slow.step(Error('away'));
			let isDone = false;
			void lib.resetAll(storage).then(() => (isDone = true));
			await lib.until(async () => (await slow.drain(), isDone));
			const atEnd = JSON.stringify([list, slow.entries]);
			await lib.sleep(400);
			await slow.drain();
			return [atEnd, JSON.stringify([list, slow.entries])];
		}, stage);
		expect(seen).toEqual(['[[],{}]', '[[],{}]']);
	}
);

test('neither an undo, in any tab, nor a fetch that is under way brings the data back', async () => {
	const tabs = [await declare(browser.page, '{}'), await declare(await browser.open(), '{}')];
	for (const [n, page] of tabs.entries()) {
		await page.evaluate('window.steps = createHistory(boxHandle); box.list.push(1); tick()');
		await page.evaluate('box.list.pop(); tick()');
		if (n) continue;
		await page.evaluate(
			'void revalidate(boxHandle, () => new Promise((end) => (window.answer = end)))'
		);
	}
	await tabs[0].evaluate('resetAll().then(() => answer({ list: ["fetched"] }))');
	for (const page of tabs)
		await becomes(page, '(steps.undo(), steps.redo(), steps.undo(), box)', { list: [] });
	expect(await keys()).toEqual([]);
});

test('what is stored after it stays, in both tabs', async () => {
	const [page, other] = [
		await declare(browser.page, '{}'),
		await declare(await browser.open(), '{}')
	];
	await page.evaluate('box.list.push("ann"); resetAll().then(() => box.list.push("ben"))');
	for (const each of [other, page]) await becomes(each, 'box.list', ['ben']);
});

test('without storageKeys it resets what is open, and then rejects', async () => {
	const page = await declare(
		browser.page,
		'(window.own = { ...MemoryStorage, storageKeys: undefined })'
	);
	await expect(page.evaluate('box.list.push(1); resetAll(own)')).rejects.toThrow('`storageKeys`');
	await becomes(page, '[box.list, MemoryStorage.storageKeys()]', [[], []]);
	await expect(page.evaluate('resetAll({ keep: [] })')).rejects.toThrow('must be a storage');
	await expect(page.evaluate('resetAll(own, { keep: "a" })')).rejects.toThrow('`keep`');
});

test('it rejects if an entry cannot be removed, and removes the others', async () => {
	const page = await declare(browser.page, 'BrowserSessionStorage');
	const failing = `{ ...BrowserLocalStorage, storageRemove(key) { if (key === 'a') throw Error('no'); delete localStorage[key]; } }`;
	await page.evaluate('localStorage.a = localStorage.b = 1');
	await expect(page.evaluate(`resetAll(${failing})`)).rejects.toThrow('write_failed for "a"');
	expect(await keys()).toEqual(['a', 'box']);
});
