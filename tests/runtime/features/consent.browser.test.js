import { expect, test } from 'vitest';
import { becomes, contents, declare } from '../../support/boxes.js';
import { useBrowser } from '../../support/browser.js';

const browser = useBrowser();
const gated = (storage, more = '') => `{ ...${storage}, enabled: () => !!flags.on, ${more} }`;

test('while it is false, no method of the storage is called', async () => {
	const spy = `Object.fromEntries(Object.keys(MemoryStorage).map((name) => [name, () => void errors.push(name)]))`;
	const options = gated(spy, "from: { key: 'old' }, ttl: 1");
	const page = await declare(browser.page, options, { key: '`k${flags.user}`' });
	await page.evaluate('flags.user = 2; tick().then(() => box.list.push(1)).then(boxHandle.reload)');
	await page.evaluate('["pagehide", "online"].forEach((type) => dispatchEvent(new Event(type)))');
	await expect(page.evaluate('boxHandle.flush()')).rejects.toThrow('disabled');
	await becomes(page, '[boxHandle.ready, box.list, errors]', [true, [1], []]);
});

test.each([
	'BrowserLocalStorage',
	'BrowserCookieStorage',
	'addEncryptionStorage(BrowserIndexedDBStorage, KEY)',
	'switchStorage(() => BrowserIndexedDBStorage)'
])(
	'on %s, the edits so far merge with what is stored, each time that it turns true',
	async (storage) => {
		const other = await declare(await browser.open(), storage);
		await other.evaluate('box.list.push("stored"); boxHandle.flush()');
		const page = await declare(browser.page, gated(storage));
		await page.evaluate('box.list.push("early")');
		await becomes(page, 'box.list', ['early']);
		await page.evaluate('flags.on = true');
		for (const each of [page, other]) await becomes(each, 'box.list', ['stored', 'early']);

		await page.evaluate('flags.on = false; box.list.push("mine")');
		await other.evaluate('box.list.shift(); boxHandle.flush().then(() => sleep(250))');
		await becomes(page, 'box.list', ['stored', 'early', 'mine']);
		await becomes(other, 'box.list', ['early']);
		await page.evaluate('flags.on = true; boxHandle.flush()');
		for (const each of [page, other]) await becomes(each, 'box.list', ['early', 'mine']);
	}
);

test.each(['BrowserLocalStorage', 'BrowserIndexedDBStorage'])(
	'on %s, a waiting edit is not stored once consent has gone, and a reset still works',
	async (storage) => {
		const options = gated(storage, 'debounce: 60000');
		const page = await declare(browser.page, options, { flags: { on: true } });
		await page.evaluate(
			'box.list.push("kept"); boxHandle.flush().then(() => box.list.push("secret"))'
		);
		await page.evaluate('flags.on = false');
		await page.reload();
		expect((await contents(page)).text).toMatch(/^(?!.*secret).*kept/);
		await declare(page, options);
		await page.evaluate('boxHandle.reset()');
		expect((await contents(page)).keys).toEqual([]);
	}
);

test.each(['() => { throw Error(); }', 'async () => true'])('%s is no consent', async (enabled) => {
	const page = await declare(browser.page, `{ enabled: ${enabled} }`);
	await page.evaluate('box.list.push(1); tick()');
	expect([await page.evaluate('writes'), page.logs.join()]).toEqual([
		[],
		expect.stringContaining('`enabled`')
	]);
});

test.each([
	['enabled', 'true'],
	['identify', "'sku'"],
	['merge', '{}'],
	['from', "'old'"],
	['from', '[{}]'],
	['storageKeys', '[]']
])('%s: %s is refused by name', async (name, value) => {
	await expect(declare(browser.page, `{ ${name}: ${value} }`)).rejects.toThrow(`\`${name}\` must`);
});
