import { describe, expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.js';
import { dumpStorages } from '../../support/storage-contents.js';

const browser = useBrowser();
const PLAIN = 'BrowserIndexedDBStorage';
const ENCRYPTED = `addCompressionStorage(addEncryptionStorage(${PLAIN}, '${'0f'.repeat(16)}'))`;

async function declare(code) {
	const storage = lib.evaluate(code, lib);
	const rows = $persist([], 'k', { ...storage, onError: lib.onError });
	const handle = $persist.of(rows);
	const fill = () => {
		for (let id = 0; id < 1500; id++) rows.push({ id, text: 'secret'.repeat(8) });
		return handle.flush();
	};
	Object.assign(window, { rows, handle, storage, fill, errors: lib.errors });
	await handle.loaded;
}

async function open(code, app) {
	const page = await browser.open();
	await page.run(declare, code, app);
	return page;
}
const entries = async () => (await browser.page.evaluate(dumpStorages)).databases[0].entries;
const records = async () => (await entries()).filter(([key]) => key[1] === 'journal');
const textOf = (page) => page.evaluate('JSON.stringify(rows)');

/** Runs code on the object store, as `store`, behind the library's back. */
const tamper = (code) =>
	browser.page.evaluate(`new Promise((done) => {
		indexedDB.open('svelte-persist-rune').onsuccess = ({ target: { result: db } }) => {
			const store = db.transaction('state', 'readwrite').objectStore('state');
			store.transaction.oncomplete = () => done(db.close());
			${code};
		};
	})`);

describe.each([PLAIN, ENCRYPTED])('%s', (code) => {
	test('each kind of edit adds one short record, reaches another tab, and reads as the whole text', async () => {
		const [page, other] = [await open(code), await open(code)];
		await page.evaluate('fill()');
		const edits = [
			'rows[700].text = "\\ud83d"',
			'rows.push({ id: -1 })',
			'rows.unshift({ id: -2 })',
			'rows.splice(300, 2)',
			'delete rows[5].text',
			'rows[9] = { text: 1, id: rows[9].id }'
		];
		for (const edit of edits) await page.evaluate(`${edit}; handle.flush()`);
		const lengths = (await records()).slice(1).map(([, text]) => text.length < 300);
		expect(lengths).toEqual(edits.map(() => true));

		const text = await textOf(page);
		await expect.poll(() => textOf(other)).toBe(text);
		expect(await textOf(await open(code))).toBe(text);
		expect(await page.evaluate('storage.storageRead("k")')).toBe(text);
		expect(JSON.stringify(await entries()).includes('secret')).toBe(code === PLAIN);
	});

	test.each([
		['changed', 'store.put("null", ["k", "journal", 1])'],
		['missing', 'store.delete(["k", "journal", 1])'],
		[
			'moved',
			'store.get(["k", "journal", 2]).onsuccess = (e) => store.put(e.target.result, ["k", "journal", 1])'
		]
	])('a %s record gives an error, and a backup of all records', async (_, damage) => {
		const page = await open(code);
		await page.evaluate('fill()');
		for (const n of [1, 2]) await page.evaluate(`rows[${n}].text = 'edit'; handle.flush()`);
		await page.close();
		await tamper(damage);
		const held = (await entries()).map(([, text]) => text);

		const next = await open(code);
		expect(await next.evaluate('[rows.length, errors]')).toEqual([0, ['unreadable']]);
		await next.evaluate('rows.push(1); handle.flush()');
		expect((await entries()).map(([key]) => key)).toEqual(['k', 'k.backup-1']);
		expect((await entries())[1][1]).toBe(`~p0:${JSON.stringify(held)}`);
	});

	test('the first release meets it as a newer version, and leaves it alone', async () => {
		const page = await open(code);
		await page.evaluate('fill().then(() => (rows.pop(), handle.flush()))');
		const before = await entries();
		const old = await open(code, '/bd984ad/');
		expect(await old.evaluate('rows.push(1); handle.flush().catch((error) => error.code)')).toBe(
			'newer_version'
		);
		expect(await entries()).toEqual(before);
	});
});

test('its size stays bounded, and a value that shrinks is one text again', async () => {
	const page = await open(PLAIN);
	await page.evaluate('fill()');
	const counts = [];
	for (let n = 0; n < 12; n++) {
		await page.evaluate(`rows[0].text = '${n % 10}'.repeat(9000); handle.flush()`);
		const texts = (await records()).map(([, text]) => text);
		expect(texts.join('').length).toBeLessThan(1.6 * (await textOf(page)).length);
		counts.push(texts.length);
	}
	expect(counts.filter((count) => count === 1).length).toBeGreaterThan(1);
	await page.evaluate('rows.length = 0; handle.flush()');
	expect(await entries()).toEqual([['k', '[]']]);
});

test('a fold that is cut off leaves the journal as it was, and is made again', async () => {
	const page = await open(PLAIN);
	await page.evaluate('fill().then(() => (rows.pop(), handle.flush()))');
	const before = await entries();
	await page.evaluate(`{
		const { put } = IDBObjectStore.prototype;
		window.mend = () => void (IDBObjectStore.prototype.put = put);
		IDBObjectStore.prototype.put = function (text, key) {
			put.call(this, text, key);
			if (key.length === 3) this.transaction.abort();
		};
		rows.forEach((row) => (row.text = row.text.toUpperCase()));
	}`);
	expect(await page.evaluate('handle.flush().catch((error) => error.code)')).toBe('write_failed');
	expect(await entries()).toEqual(before);
	await page.evaluate('mend(); handle.flush()');
	expect((await records()).map(([, text]) => text)).toEqual([await textOf(page)]);
});

test('a storage with a replaced method gets whole texts, also of an entry with a journal', async () => {
	const page = await open(PLAIN);
	await page.evaluate('fill().then(() => (rows.pop(), handle.flush()))');
	const spy = await open(`{
		...${PLAIN},
		storageUpdate: (key, change) => ${PLAIN}.storageUpdate(key, (text) => (window.seen = change(text)))
	}`);
	await spy.evaluate('rows.pop(); handle.flush()');
	expect(await spy.evaluate('JSON.parse(seen).length')).toBe(1498);
	expect(await entries()).toEqual([['k', await textOf(spy)]]);
	await expect.poll(() => page.evaluate('rows.length')).toBe(1498);
});

test('when localStorage is full, a closing page leaves its edit in IndexedDB', async () => {
	const waiting = `{ ...${PLAIN}, debounce: 60000 }`;
	const page = await open(waiting);
	await page.evaluate('fill()');
	await page.evaluate(() => {
		for (let size = 1 << 22, n = 0; size;) {
			try {
				localStorage.setItem(n++, 'x'.repeat(size));
			} catch {
				size >>= 1;
			}
		}
	});
	await page.evaluate('rows[0].text = "last"');
	await page.reload();
	await page.run(declare, waiting);
	await expect.poll(() => page.evaluate('[rows[0].text, rows.length]')).toEqual(['last', 1500]);
});
