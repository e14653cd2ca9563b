import { createCipheriv, hkdfSync } from 'node:crypto';
import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.js';
import { photo, useFiles, withBox } from '../../support/models/file-pages.js';

const browser = useBrowser({ args: ['--js-flags=--expose-gc'] });
useFiles();

const open = (given = '() => [], plain') => withBox(browser.page, given);

test.each([
	'{}',
	'BrowserCookieStorage',
	'MemoryStorage',
	'fromYjs(new Y.Doc())',
	'{ ...plain, storageUpdate: undefined }'
])('%s refuses a file, and keeps what it has', async (options) => {
	const tab = await open(`() => [], ${options}`);
	await tab.save(`box.v.push({ id: 1 })`);
	expect(await tab.run(`box.v[0].photo = photo('one'); return failureOf(box.h.flush())`)).toBe(
		'unserializable for "k": value[0].photo is a File, which only IndexedDB can store'
	);
	await tab.save(`delete box.v[0].photo`);
});

test('a file that `omit` leaves out is neither refused nor stored', async () => {
	const tab = await open(`() => ({ text: '' }), { omit: ['photo'] }`);
	await tab.save(`box.v.photo = photo('one'); box.v.text = 'a'`);
	expect(await tab.run('return localStorage.k')).toBe('{"text":"a"}');
});

test('a text that quotes a reference stays text', async () => {
	const tab = await open();
	const quote = JSON.stringify({ '~type': '~file', '~value': 'a'.repeat(24) });
	await tab.save(`const quote = ${JSON.stringify(quote)};
		box.v.push(quote, new Wrapped(quote), new Map([[quote, 1], ['~' + quote, 2]]))`);
	expect(await (await tab.reload()).value()).toEqual([
		quote,
		{ file: quote },
		[
			[quote, 1],
			[`~${quote}`, 2]
		]
	]);
});

test('a subclass of File is refused, since it would not come back', async () => {
	const tab = await open();
	const code = `box.v.push(new (class Upload extends File {})([], 'a')); return failureOf(box.h.flush())`;
	expect(await tab.run(code)).toMatch(/^unserializable.*value\[0\].*Upload is not listed/);
});

test.each(['plain', 'encrypted'])(
	'a full disk leaves the old value whole, when %s',
	async (options) => {
		const client = await browser.context.newCDPSession(browser.page);
		const { origin } = new URL(browser.page.url());
		await client.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 1e6 });
		const tab = await open(`() => [], ${options}`);
		await tab.save(`box.v.push(photo('one'))`);
		const failure =
			await tab.run(`const bytes = Uint8Array.from({ length: 4e6 }, () => Math.random() * 256);
		box.v[0] = photo(bytes);
		return failureOf(box.h.flush())`);
		expect(failure).toMatch(/^quota_exceeded/);
		const other = await withBox(await browser.open(), `() => [], ${options}`);
		expect([await other.value(), await other.files()]).toEqual([[photo('one')], 1]);
		await client.send('Storage.overrideQuotaForOrigin', { origin });
		await tab.save(`box.v[0] = photo('two')`);
		await other.becomes('[await read(box.v), await countFiles()]', [[photo('two')], 1]);
	}
);

test('a file of an input and a file system handle come back', async () => {
	const tab = await open();
	await tab.run(`document.body.innerHTML = '<input type="file">'`);
	const file = { name: 'a.txt', mimeType: 'text/plain', buffer: Buffer.from('typed') };
	await browser.page.setInputFiles('input', file);
	await tab.save(`const folder = await navigator.storage.getDirectory();
		box.v.push(document.querySelector('input').files[0], await folder.getFileHandle('b', { create: true }))`);
	await tab.reload();
	expect(
		await tab.run(
			'return [await box.v[0].text(), box.v[1].name, await failureOf(exportValues([box.h]))]'
		)
	).toEqual([
		'typed',
		'b',
		'unserializable for "k": value[1] is a FileSystemFileHandle, which cannot be exported'
	]);
});

test.each(['field', 'raw'])(
	'a removed file is held by an undo of a %s, and by nothing else',
	async (form) => {
		const tab = await open(`() => [], plain, '${form}'`);
		await tab.save(
			`box.v = [{ id: 1, photo: photo('one') }]; window.weak = new WeakRef(box.v[0].photo)`
		);
		await tab.save('window.steps = createHistory(box.h); box.v = []');
		await tab.save('gc(); await new Promise((resolve) => setTimeout(resolve)); gc(); steps.undo()');
		expect(await tab.value()).toEqual([{ id: 1, photo: photo('one') }]);
		await tab.save('box.v = []; await tick(); steps.clear()');
		await tab.becomes('(gc(), !weak.deref())', true);
	}
);

test('an export past its size is refused before any file is read', async () => {
	const tab = await open();
	const result = await tab.run(`box.v.push(photo(new Uint8Array(38e6)));
		const reads = count(Blob.prototype, ['arrayBuffer']);
		return [await failureOf(exportValues([box.h])), reads.calls]`);
	expect(result).toEqual([expect.stringMatching(/an export may have 50000000/), 0]);
});

test.each([
	[
		'damaged bytes',
		(item) => (item.files[0].base64 = item.files[0].base64.slice(0, -4)),
		'plain',
		/damaged/
	],
	['no files', (item) => delete item.files, 'plain', /missing/],
	['files that are no list', (item) => (item.files = 1), 'plain', /^unreadable/],
	['a storage without files', () => {}, '{}', /only IndexedDB/],
	['another serializer', () => {}, '{ ...plain, ...JsonSerializer }', /need ModelSerializer/]
])('an import with %s changes nothing', async (_, spoil, options, reason) => {
	const OTHER = `window.other = declare(() => [], plain, 'field', 'other')`;
	const tab = await open();
	const file = JSON.parse(
		await tab.run(`${OTHER}; other.v.push(photo('other')); box.v.push(photo('one'));
			const text = await exportValues([other.h, box.h]);
			await resetAll(BrowserIndexedDBStorage);
			return text`)
	);
	expect(file.format).toBe(2);
	spoil(file.values[1]);
	await tab.reload(`() => [], ${options}`);
	const result = await tab.run(`${OTHER};
		const failure = await failureOf(importValues([other.h, box.h], ${JSON.stringify(JSON.stringify(file))}));
		return [failure, box.v, other.v, await countFiles()]`);
	expect(result).toEqual([expect.stringMatching(reason), [], [], 0]);
});

test('records that are made as docs/formats.md says open', async () => {
	const [id, zeros] = ['a'.repeat(24), Buffer.alloc(12)];
	const name = `${id}:${'b'.repeat(24)}`;
	const buffer = Buffer.from('["image/png","photo.png",7]\none');
	const key = hkdfSync('sha256', `${'0f'.repeat(24)}:k`, zeros, name, 32);
	const cipher = createCipheriv('aes-256-gcm', Buffer.from(key), zeros);
	const sealed = Buffer.concat([cipher.update(buffer), cipher.final(), cipher.getAuthTag()]);
	for (const [options, recordName, record] of [
		['plain', id, `photo('one')`],
		['plain', id, `Uint8Array.of(${[...buffer]}).buffer`],
		['encrypted', name, `Uint8Array.of(${[...sealed]}).buffer`]
	]) {
		const tab = await withBox(browser.page);
		await tab.run(`await resetAll(BrowserIndexedDBStorage);
			await ${options}.storageWrite('k', '[{"~type":"~file","~value":"${id}"}]');
			await keyval.set(['k', 'file', '${recordName}'], ${record}, keyval.createStore('svelte-persist-rune', 'state'))`);
		expect(await (await tab.reload(`() => [], ${options}`)).value()).toEqual([photo('one')]);
	}
});
