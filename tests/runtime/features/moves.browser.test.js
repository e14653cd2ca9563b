import { expect, test } from 'vitest';
import { becomes, contents, declare, MANY } from '../../support/boxes.js';
import { useBrowser } from '../../support/browser.js';

const browser = useBrowser();
const [LOCAL, DATABASE] = ['BrowserLocalStorage', 'BrowserIndexedDBStorage'];
const locked = (storage, key = 'KEY') => `addEncryptionStorage(${storage}, ${key})`;
const moved = (now, from) => `{ ...${now}, from: ${from} }`;

async function storeAs(options, more, items = '"secret"') {
	const page = await declare(browser.page, options, more);
	await page.evaluate(`box.list.push(${items}); boxHandle.flush()`);
	await page.reload();
	return page;
}

test.each([
	['a key', LOCAL, LOCAL, "{ key: 'old' }", "'old'"],
	['a key that changes', LOCAL, LOCAL, '{ key: (key) => `old:${key}` }', "'old:box'"],
	['a storage', LOCAL, DATABASE, LOCAL],
	['cookies', 'BrowserCookieStorage', LOCAL, 'BrowserCookieStorage'],
	['JSON', LOCAL, 'DevalueSerializer', 'JsonSerializer'],
	['devalue', 'DevalueSerializer', LOCAL, 'DevalueSerializer'],
	['superjson', 'SuperJsonSerializer', 'DevalueSerializer', 'SuperJsonSerializer'],
	[
		'a raw string',
		'{ serialize: ({ list }) => list.join(), deserialize: () => ({}) }',
		LOCAL,
		'{ deserialize: (text) => ({ list: text.split() }) }'
	],
	['clear text', LOCAL, locked(LOCAL), LOCAL],
	[
		'an encryption key',
		locked(DATABASE, 'OTHER_KEY'),
		locked(DATABASE),
		locked(DATABASE, 'OTHER_KEY')
	],
	['encryption', locked(LOCAL), LOCAL, locked(LOCAL)],
	[
		'the second of a list',
		'DevalueSerializer',
		DATABASE,
		`[{ key: 'a' }, { ...${LOCAL}, ...DevalueSerializer, key: 'b' }]`,
		"'b'"
	]
])(
	'two tabs at once move a value from %s, and it then opens without `from`',
	async (_, old, now, from, key) => {
		const tabs = [await storeAs(old, { key }), await browser.open()];
		await Promise.all(tabs.map((page) => declare(page, moved(now, from))));
		for (const page of tabs)
			await becomes(page, '[box, boxHandle.pending, errors]', [{ list: ['secret'] }, false, []]);
		await expect.poll(async () => (await contents(tabs[0])).keys).toEqual(['box']);
		await becomes(await declare(await browser.open(), now), '[box.list, errors]', [['secret'], []]);
	}
);

test.each([
	[LOCAL, LOCAL, '"secret"'],
	[LOCAL, DATABASE, '"secret"'],
	[DATABASE, DATABASE, MANY],
	[DATABASE, LOCAL, MANY],
	['BrowserCookieStorage', 'BrowserCookieStorage', '"secret"']
])('from %s to encrypted %s, no clear copy remains', async (old, now, items) => {
	await browser.run((old) => lib[old].storageWrite('box', '{broken secret'), old);
	const page = await storeAs(old, {}, items);
	await declare(page, `{ ...${old}, debounce: 60000 }`);
	const length = await page.evaluate('box.list.push("last secret")');
	await page.reload();

	await declare(page, moved(locked(now), old));
	await page.evaluate('boxHandle.flush()');
	await becomes(page, '[box.list.length, errors]', [length, []]);
	const { keys, text } = await contents(page);
	expect([keys.filter((key) => key.includes('backup')).length, text.includes('secret')]).toEqual([
		1,
		false
	]);
});

test('a move that is cut off at any step leaves the value whole, and the next page ends it', async () => {
	const outcomes = await browser.run(async () => {
		function open(slow) {
			const list = $persist([], 'new', {
				...slow.storage,
				from: { key: 'old' },
				onError: lib.onError
			});
			return list;
		}
		const outcomes = new Set();
		for (let steps = 0, hasEnded = false; !hasEnded; steps++) {
			const first = lib.slowStorage({ old: '[1]' });
			open(first);
			for (let n = 0; n < steps && first.waiting.length; n++) await first.step();
			await lib.sleep();
			hasEnded = steps > 0 && !first.waiting.length;
			const next = lib.slowStorage({ ...first.entries });
			const list = open(next);
			await next.drain();
			outcomes.add(
				`${Object.keys(first.entries)} → ${JSON.stringify([list, next.entries, lib.errors])}`
			);
		}
		return [...outcomes];
	});
	expect(outcomes).toEqual(
		['old', 'old,new', 'new'].map((keys) => `${keys} → [[1],{"new":"[1]"},[]]`)
	);
});

test('the old entry is migrated and checked, and stays if the new one cannot be written', async () => {
	const page = await storeAs(LOCAL, { key: "'old'" });
	const options = `{
		...BrowserSessionStorage,
		storageWrite() { throw Error(); },
		from: { ...${LOCAL}, key: 'old' },
		version: 1,
		migrate: { 1: ({ list }) => ({ list: [...list, 'migrated'] }) }
	}`;
	await declare(page, options);
	await becomes(page, '[box.list, errors[0], localStorage]', [
		['secret', 'migrated'],
		'write_failed',
		{ old: '{"list":["secret"]}' }
	]);
});

test('the new entry wins, and a different old one becomes its backup', async () => {
	const { page } = browser;
	await page.evaluate(`localStorage.old = '{"list":[1]}'; localStorage.box = '{"list":[2]}'`);
	await declare(page, "{ from: { key: 'old' } }");
	await becomes(page, 'localStorage', { box: '{"list":[2]}', 'box.backup-1': '{"list":[1]}' });
});

test.each(['boxHandle.reset()', 'resetAll()'])('%s removes the old entry too', async (reset) => {
	const { page } = browser;
	await page.evaluate(`sessionStorage.box = '{"list":[1]}'`);
	await declare(page, '{ from: BrowserSessionStorage, enabled: () => false }');
	await page.evaluate(reset);
	expect((await contents(page)).keys).toEqual([]);
});

test('a storage that tells of a write in the midst of it is written once', async () => {
	const { page } = browser;
	await page.evaluate(`localStorage.box = '{"list":[1]}'`);
	await page.run(() => lib.MemoryStorage.storageSubscribe('box', () => lib.errors.push('write')));
	await declare(page, moved(locked('MemoryStorage'), LOCAL));
	await becomes(page, '[box.list, errors, localStorage]', [[1], ['write'], {}]);
});
