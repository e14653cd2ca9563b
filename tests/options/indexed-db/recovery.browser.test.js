import { expect, test } from 'vitest';
import { publish, useBrowser } from '../../support/browser.js';
import { inEachBrowser } from '../../support/engines/index.js';

/** Declares `box`, and keeps each connection that the page opens in `connections`. */
async function declare(database = 'svelte-persist-rune') {
	const { open } = IDBFactory.prototype;
	window.connections = [];
	IDBFactory.prototype.open = function (...given) {
		const request = open.apply(this, given);
		request.addEventListener('success', () => window.connections.push(request.result));
		return request;
	};
	const storage = lib.BrowserIndexedDBStorageFactory({ database });
	const box = $persist({ n: 0 }, 'k', { ...storage, onError() {} });
	const handle = $persist.of(box);
	const save = (n) => (
		(box.n = n),
		handle.flush().then(
			() => 'saved',
			(error) => error.message
		)
	);
	Object.assign(window, { box, handle, save });
	await handle.loaded;
}
const BREAK_OPEN =
	'void (indexedDB.open = () => { throw new DOMException("Connection lost", "UnknownError"); })';

inEachBrowser((browser) => {
	async function open(database = 'svelte-persist-rune') {
		const page = await browser.open();
		await page.run(declare, database);
		return page;
	}

	test.each([
		['is closed under the page', '0'],
		['is lost, and only a new frame can open another', BREAK_OPEN]
	])('it saves after the connection %s', async (_, fault) => {
		const page = await open();
		await page.evaluate('save(1)');
		await page.evaluate(`connections.forEach((db) => db.close()); ${fault}`);
		expect(await page.evaluate('save(2)')).toBe('saved');
		expect(await (await open()).evaluate('box.n')).toBe(2);
	});

	test('open tabs reset when another page deletes the database, and save again', async () => {
		const [page, other] = [await open(), await browser.open()];
		await page.evaluate('save(1)');
		await other.evaluate('void indexedDB.deleteDatabase("svelte-persist-rune")');
		await expect.poll(() => page.evaluate('box.n')).toBe(0);
		expect(await page.evaluate('save(2)')).toBe('saved');
	});

	test('a database that the app holds open is named as the cause, and used once it is free', async () => {
		const page = await browser.open();
		await page.evaluate(
			'new Promise((done) => (indexedDB.open("app", 1).onsuccess = (e) => done(void (window.own = e.target.result))))'
		);
		await page.run(declare, 'app');
		expect(await page.evaluate('handle.error.message')).toMatch(/read_failed.*"app".*blocks/);
		await page.evaluate('box.n = 1; own.close()');
		await expect
			.poll(() => page.evaluate('[handle.pending, !handle.error]'))
			.toEqual([false, true]);
	});
});

const chromium = useBrowser();

test('when no frame helps either, the error says to reload', async () => {
	await chromium.run(declare);
	await chromium.page.evaluate('save(1)');
	await chromium.page.evaluate(`connections.forEach((db) => db.close()); ${BREAK_OPEN};
		void Object.defineProperty(HTMLIFrameElement.prototype, 'contentWindow', { get: () => window })`);
	expect(await chromium.page.evaluate('save(2)')).toContain('reload the page');
});

test('a worker stores a debounced edit', async () => {
	const script = publish(
		`import { BrowserIndexedDBStorage } from 'svelte-persist-rune/options';
		const box = $persist({ n: 0 }, 'k', { ...BrowserIndexedDBStorage, debounce: 20 });
		$persist.of(box).loaded.then(() => (box.n = 7));`,
		'svelte.js'
	);
	await chromium.run(declare);
	await chromium.page.evaluate(
		`void (window.worker = new Worker('${script}', { type: 'module' }))`
	);
	await expect.poll(() => chromium.page.evaluate('box.n')).toBe(7);
});
