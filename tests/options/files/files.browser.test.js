import { describe, expect, test } from 'vitest';
import { inEachBrowser } from '../../support/engines/index.js';
import { photo, useFiles, withBox } from '../../support/models/file-pages.js';

useFiles();

const TWO = `box.v.push({ id: 1, title: 'a', photo: photo('one') }, { id: 2, title: 'b', photo: photo('two') })`;
const first = { id: 1, title: 'a', photo: photo('one') };
const second = { id: 2, title: 'b', photo: photo('two') };
/** A closing page may get the time to store its files. This one does not. */
const FREEZE = `const { transaction } = IDBDatabase.prototype;
	window.resume = () => (IDBDatabase.prototype.transaction = transaction);
	IDBDatabase.prototype.transaction = () => { throw Error('frozen'); }`;
/** Enough for a journal. */
const FILL = `box.v.push(...Array.from({ length: 900 }, (_, at) => ({ id: at + 9, title: 'x'.repeat(90) })))`;

inEachBrowser((browser) => {
	const open = async (given) => withBox(await browser.open(), given);

	describe.each(['plain', 'encrypted'])('%s', (options) => {
		const LIST = `() => [], ${options}`;

		test.each(['field', 'raw'])('files come back at any depth, in a %s', async (form) => {
			const tab = await open(`${LIST}, '${form}'`);
			await tab.save(`const twice = photo('same');
				box.v = [
					{ deep: [{ a: photo('one'), b: photo('two') }], twice: [twice, twice] },
					Object.assign(new Note(), { photo: photo('', 'ü\\n"x".png') }),
					new SvelteMap([[photo('key'), new Set([new Blob(['bare'], { type: 'text/plain' })])]]),
					new Wrapped(photo('wrapped')),
					{ '~type': '~file', '~value': '0'.repeat(24) }
				]`);
			const before = await tab.value();
			expect(before[0].deep).toEqual([{ a: photo('one'), b: photo('two') }]);
			await tab.reload();
			expect([await tab.value(), await tab.files()]).toEqual([before, 7]);
			expect(await tab.run('return [box.v[0].twice[0] === box.v[0].twice[1], errors]')).toEqual([
				true,
				[]
			]);
		});

		test('a file can be the whole value', async () => {
			const tab = await open(`() => undefined, ${options}`);
			await tab.save(`box.v = photo('one')`);
			expect(await (await tab.reload()).value()).toBe(photo('one'));
			await tab.save(`box.v = undefined`);
			expect(await tab.run('return records()')).toEqual([]);
		});

		test.each([
			['a short list', ''],
			['a journal', FILL]
		])('an edit writes no file, and another tab keeps its object, in %s', async (_, fill) => {
			const a = await open(LIST);
			await a.save(`${TWO}; ${fill}`);
			const b = await open(LIST);
			await b.run(
				'window.held = box.v[0].photo; window.runs = await watch({ photo: () => box.v[0].photo })'
			);
			await a.save(`window.puts = countPuts(); box.v[0].title = 'new'; box.v.reverse().reverse()`);
			await b.becomes(`[box.v[0].title, box.v[0].photo === held, runs.photo]`, ['new', true, 0]);
			expect(await a.run('return puts.calls')).toBe(0);

			await a.save(`box.v[0].photo = photo('three')`);
			await b.becomes('read(box.v[0].photo)', photo('three'));
			expect([await a.run('return puts.calls'), await a.files()]).toEqual([1, 2]);
		});

		test('a removed file leaves, and an undo stores it again', async () => {
			const tab = await open(LIST);
			await tab.save(TWO);
			await tab.reload();
			await tab.save('window.steps = createHistory(box.h); box.v.shift()');
			expect(await tab.files()).toBe(1);
			await tab.save('await box.h.reset()');
			expect(await tab.files()).toBe(0);
			await tab.save('steps.undo(); steps.undo()');
			expect(await tab.value()).toEqual([first, second]);
			expect([await (await tab.reload()).value(), await tab.files()]).toEqual([[first, second], 2]);
		});

		test('an unsaved edit keeps the file of a row that another tab has removed', async () => {
			const a = await open(LIST);
			await a.save(TWO);
			const b = await open(`() => [], { ...${options}, debounce: 1e6 }`);
			await b.run(`box.v[0].title = 'kept'`);
			await a.save(`box.v.shift(); box.v.push({ id: 3, photo: photo('three') })`);
			expect(await a.files()).toBe(2);
			await b.save('');
			const all = [{ ...first, title: 'kept' }, second, { id: 3, photo: photo('three') }];
			await a.becomes('read(box.v)', all);
			expect([await (await b.reload()).value(), await b.files()]).toEqual([all, 3]);
		});

		test('a tab that follows none merges with files that it has not seen', async () => {
			const [a, b] = [await open(LIST), await open(`() => [], { ...${options}, sync: false }`)];
			await a.save(`box.v.push({ id: 1, title: 'a', photo: photo('one') })`);
			await b.save(`box.v.push({ id: 2, title: 'b', photo: photo('two') })`);
			expect(await b.value()).toEqual([first, second]);
		});

		test.each([
			['an open variable', LIST],
			['a key that nothing has open', undefined]
		])('resetAll leaves nothing of %s', async (_, given) => {
			const tab = await open(LIST);
			await tab.save(TWO);
			const other = await open(given);
			await tab.page.close();
			await other.run('await resetAll(BrowserIndexedDBStorage)');
			expect(await other.run('return records()')).toEqual([]);
		});

		test.each([
			['a schema', `{ ...${options}, schema: z.array(z.string()) }`],
			[
				'another key',
				`{ ...notes, ...addEncryptionStorage(BrowserIndexedDBStorage, '1e'.repeat(16)) }`
			]
		])('a backup keeps its files, when %s has refused the value', async (_, refusing) => {
			const tab = await open(LIST);
			await tab.save(TWO);
			await tab.reload(`() => [], ${refusing}`);
			await tab.save(`box.v.push('x'); await box.h.flush(); box.v.push('y')`);
			await tab.run(`const db = BrowserIndexedDBStorage;
				await db.storageWrite('k', await db.storageRead('k.backup-1'))`);
			expect(await (await tab.reload()).value()).toEqual([first, second]);

			await tab.save(`box.v[0].photo = photo('new'); await box.h.flush(); box.v.shift()`);
			expect(await tab.files()).toBe(2);
			await tab.run('await box.h.reset()');
			expect(await tab.run('return records()')).toEqual([]);
		});

		test('an export restores the files on another device', async () => {
			const tab = await open(LIST);
			await tab.save(TWO);
			const text = await tab.run(
				'const text = await exportValues([box.h]); await box.h.reset(); return text'
			);
			await tab.reload();
			await tab.run(`await importValues([box.h], ${JSON.stringify(text)})`);
			expect([await (await tab.reload()).value(), await tab.files()]).toEqual([[first, second], 2]);
		});

		test.each([
			['a short list', ''],
			['a journal', FILL]
		])('a closed page keeps its edit of %s, without the new files', async (_, fill) => {
			const tab = await open(`() => [], { ...${options}, debounce: 1e6 }`);
			await tab.save(`${TWO}; ${fill}`);
			await tab.run(`${FREEZE};
				box.v[0].photo = photo('lost');
				box.v[1].title = 'kept';
				box.v.unshift({ id: 3, photo: photo('lost'), more: [photo('lost'), box.v[1].photo] })`);
			await tab.page.close();
			const next = await open(LIST);
			await next.becomes('read(box.v.slice(0, 3))', [
				{ id: 3, more: [photo('two')] },
				first,
				{ ...second, title: 'kept' }
			]);
			expect([await next.files(), await next.run('return errors')]).toEqual([2, []]);
		});

		test('a page that lives on stores the file that its note has lacked', async () => {
			const a = await open(`() => [], { ...${options}, debounce: 1e6 }`);
			const b = await open(LIST);
			await a.run(`${FREEZE};
				box.v.push({ id: 1, title: 'a', photo: photo('one') });
				dispatchEvent(new Event('pagehide'))`);
			await b.becomes('box.h.reload().then(() => read(box.v))', [{ id: 1, title: 'a' }]);
			await a.save('resume()');
			await b.becomes('read(box.v)', [first]);
		});
	});

	test('a closed page does not store a row whose schema needs the lost file', async () => {
		const given = `() => [], { ...plain, debounce: 1e6, schema: z.array(z.looseObject({ photo: z.instanceof(File) })) }`;
		const tab = await open(given);
		await tab.save(TWO);
		await tab.run(`${FREEZE}; box.v.push({ id: 3, photo: photo('lost') })`);
		await tab.page.close();
		const next = await open(given);
		await next.becomes('errors', [
			'merge_failed for "k": a page has closed before its file was stored'
		]);
		expect(await next.value()).toEqual([first, second]);
	});

	test('a load reads no bytes, except in WebKit', async () => {
		const tab = await open('() => [], compressed');
		await tab.save(TWO);
		await tab.reload(null);
		const result = await tab.run(`
			const reads = count(Blob.prototype, ['arrayBuffer', 'text', 'stream', 'slice']);
			await declare(() => [], compressed).h.loaded;
			return [reads.calls, (await fileRecords()).map(([, record]) => record.constructor.name)]`);
		const kind = browser.name === 'webkit' ? 'ArrayBuffer' : 'File';
		expect(result).toEqual([0, [kind, kind]]);
	});

	test('encryption hides bytes and names, and notices a swap', async () => {
		const tab = await open('() => [], encrypted');
		await tab.save(`window.calls = count(SubtleCrypto.prototype, ['encrypt']);
			box.v.push(photo('secret one', 'secret.png'), photo('secret two', 'secret.png'))`);
		const [calls, all] = await tab.run(`
			const texts = (await records()).map(([key, value]) => new Blob([key, value, value.name]).text());
			return [calls.calls, (await Promise.all(texts)).join()]`);
		expect([calls, all.includes('secret'), all.includes('png')]).toEqual([2, false, false]);

		await tab.run(`const [[a, one], [b, two]] = await fileRecords();
			await keyval.setMany([[a, two], [b, one]], keyval.createStore('svelte-persist-rune', 'state'))`);
		await tab.reload();
		expect(await tab.run('return [box.v, errors]')).toEqual([
			[],
			['unreadable for "k": a stored file is missing, or cannot be decrypted']
		]);
	});

	const OTHER_KEY = `{ ...notes, ...addEncryptionStorage(BrowserIndexedDBStorage, '1e'.repeat(16)) }`;
	test.each([
		['into encryption', 'plain', '{ ...encrypted, from: plain }', 'encrypted'],
		['out of encryption', 'encrypted', '{ ...plain, from: encrypted }', 'plain'],
		['to a new encryption key', OTHER_KEY, `{ ...encrypted, from: ${OTHER_KEY} }`, 'encrypted'],
		['from another key', 'compressed', '{ ...plain, from: compressed }', 'plain']
	])('files move %s', async (_, before, during, after) => {
		const tab = await open(`() => [], ${before}`);
		await tab.save(TWO);
		await tab.reload(`() => [], ${during}`);
		await tab.save('');
		expect(await tab.value()).toEqual([first, second]);
		await tab.reload(`() => [], ${after}`);
		expect([await tab.value(), await tab.files()]).toEqual([[first, second], 2]);
	});

	test('files follow a switch between two places, and stay where it leads to none', async () => {
		const tab = await open(
			`() => [], { ...notes, ...switchStorage(() => (window.to ??= new SvelteMap()).get(0) ?? plain) }`
		);
		await tab.save(TWO);
		for (const next of ['encrypted', 'compressed', 'plain'])
			await tab.save(`to.set(0, ${next}); await tick()`);
		expect(
			await tab.run('to.set(0, BrowserLocalStorage); await tick(); return failureOf(box.h.flush())')
		).toMatch(/^unserializable/);
		await tab.reload('() => [], plain');
		expect([await tab.value(), await tab.files()]).toEqual([[first, second], 2]);
	});

	const MAKE_KEY = `await crypto.subtle.generateKey({ name: 'HMAC', hash: 'SHA-256' }, false, ['sign'])`;

	test('a CryptoKey is stored, and is neither exported nor encrypted', async () => {
		const sign = `return new Uint8Array(await crypto.subtle.sign('HMAC', box.v[0].key, new Uint8Array(1))).join()`;
		const tab = await open('() => [], plain');
		await tab.save(`box.v.push({ key: ${MAKE_KEY} })`);
		const signature = await tab.run(sign);
		expect(await (await tab.reload()).run(sign)).toBe(signature);
		expect(
			await tab.run(`const other = declare(() => [], encrypted, 'field', 'other');
				other.v = box.v;
				return [await failureOf(exportValues([box.h])), await failureOf(other.h.flush())]`)
		).toEqual([
			'unserializable for "k": value[0].key is a CryptoKey, which cannot be exported',
			'unserializable for "other": value[0].key is a CryptoKey, which cannot be encrypted'
		]);
	});
});
