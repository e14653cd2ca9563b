import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.js';

const browser = useBrowser();
const read = (code) => browser.page.evaluate(code);
const pass = (ms) => browser.page.clock.runFor(ms);

/** A list on a storage whose next call of the method `hangs` waits until `release()`. */
async function declare(kind) {
	await browser.page.clock.install();
	await browser.run(async (kind) => {
		const items = {};
		const held = (name, act) => async (key, text) => {
			if (window.hangs === name) {
				window.hangs = undefined;
				const early = name === 'read' && act(key);
				await new Promise((resolve) => (window.release = resolve));
				if (name === 'read') return early;
			}
			return act(key, text);
		};
		const getItem = held('read', (key) => items[key] ?? null);
		const setItem = held('write', (key, text) => void (items[key] = text));
		const remote = lib.createStorage({ driver: { getItem, setItem } });
		const { onError, errors } = lib;
		const own = $persist([], 'own', { storageRead: getItem, storageWrite: setItem, onError });
		const other = $persist([], 'unstorage', { ...lib.fromUnstorage(remote), onError });
		const list = kind === 'own' ? own : other;
		await Promise.all([$persist.of(own).flush(), $persist.of(other).flush()]);
		const handle = kind === 'own' ? $persist.of(own) : $persist.of(other);
		const stored = () => items[kind].replace(/[^a-c]/g, '');
		Object.assign(window, { list, handle, errors, stored });
	}, kind);
}
const state = () => read('[list.join(""), stored(), handle.pending, errors]');
const becomes = (...expected) => expect.poll(state).toEqual(expected);

test.each([
	['own', 'read', 'read_failed'],
	['own', 'write', 'write_failed'],
	['unstorage', 'read', 'read_failed'],
	['unstorage', 'write', 'write_failed']
])('%s: a %s without an answer is %s, and a late one does no harm', async (kind, method, code) => {
	await declare(kind);
	await read(`hangs = '${method}'; list.push('a'); void (flushed = handle.flush().catch(String))`);
	await pass(9000);
	await becomes('a', '', true, []);
	await pass(1100);
	expect(await read('flushed')).toContain('timeout');
	await pass(1000);
	await read("list.push('b'), handle.flush()");
	await becomes('ab', 'ab', false, [code]);
	await read('release()');
	await pass(100);
	await read('handle.reload()');
	await becomes('ab', 'ab', false, [code]);
});

test('an edit that was taken back does not return with its late write', async () => {
	await declare('own');
	await read("hangs = 'write'; list.push('a')");
	await pass(100);
	await read('list.pop()');
	await pass(11_000);
	await read('handle.flush()');
	await read('release()');
	await pass(100);
	await becomes('', '', false, ['write_failed']);
});

test.each([
	[504, 2],
	[400, 1]
])(
	'over HTTP, a write that got the status %i and lands after a newer one leaves %i',
	async (status, left) => {
		const { page } = browser;
		const key = `late${status}`;
		let held;
		await page.route(`**/api/state/${key}`, (route) => {
			if (held || route.request().method() !== 'PUT') return route.continue();
			held = route.request();
			return route.fulfill({ status });
		});
		await browser.run(async (key) => {
			const remote = lib.fromUnstorage(
				lib.createStorage({ driver: lib.httpDriver({ base: '/api/state' }) })
			);
			let count = $persist(0, key, { ...remote, writeInitial: false, onError() {} });
			const handle = $persist.of(count);
			await handle.loaded;
			count = 1;
			await handle.flush().catch(() => {});
			count = 2;
			await handle.flush();
			Object.assign(window, { handle, count: () => count, stored: () => remote.storageRead(key) });
		}, key);
		await page.request.put(held.url(), {
			data: held.postData(),
			headers: { 'content-type': 'text/plain' }
		});
		await expect.poll(() => read('stored()')).toBe(`${left}`);
		await read('handle.reload()');
		expect(await read('count()')).toBe(left);
	}
);

test('a storage that is only slow loads in the end', async () => {
	await browser.page.clock.install();
	await browser.run(() => {
		const storageRead = () => lib.sleep(15_000).then(() => '["stored"]');
		const list = $persist([], 'k', { storageRead, storageWrite() {}, onError: lib.onError });
		Object.assign(window, { list, errors: lib.errors });
	});
	await pass(30_000);
	expect(await read('[list.join(), errors]')).toEqual(['stored', ['read_failed']]);
});
