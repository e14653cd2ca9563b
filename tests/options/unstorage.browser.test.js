import { createServer } from 'node:http';
import { createStorage } from 'unstorage';
import { createStorageServer } from 'unstorage/server';
import { expect, onTestFinished, test } from 'vitest';
import { useBrowser } from '../support/browser.js';
import { expectConformance, install } from '../support/conformance.js';

const browser = useBrowser();

/** A real unstorage server that can stop, and start again with its data. */
async function storageServer(intercept = () => {}) {
	const data = createStorage();
	const { handle } = createStorageServer(data);
	const server = createServer((request, response) => {
		for (const name of ['Origin', 'Methods', 'Headers'])
			response.setHeader(`Access-Control-Allow-${name}`, '*');
		if (request.method === 'OPTIONS') response.end();
		else if (!intercept(request, response)) handle(request, response);
	});
	let port = 0;
	const start = () => new Promise((resolve) => server.listen(port, '127.0.0.1', resolve));
	const stop = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
	await start();
	({ port } = server.address());
	onTestFinished(stop);
	const code = `fromUnstorage(createStorage({ driver: httpDriver({ base: 'http://127.0.0.1:${port}' }) }))`;
	return { data, start, stop, code };
}

test('unstorage over HTTP conforms, in its pinned format', async () => {
	const { code, data } = await storageServer();
	await install(browser.page, code);
	await expectConformance(browser.page, {});
	await browser.page.evaluate('storage.storageWrite("a:b", "for a:b")');
	expect(await data.getItem('a~003ab')).toBe('~u1:"for a:b"');
	await data.setItem('foreign', { a: 1 });
	expect(await browser.page.evaluate('storage.storageRead("foreign")')).toBe('{"a":1}');
});

test('two devices lose nothing while the server stops and starts', async () => {
	const { code, start, stop } = await storageServer();
	const [a, b] = [browser.page, await browser.open(await browser.newDevice())];
	for (const device of [a, b]) {
		await install(device, code);
		await device.run(async () => {
			const list = $persist([], 'user/1:list', { ...window.storage, onError() {} });
			Object.assign(window, { list, handle: $persist.of(list) });
			await window.handle.flush();
		});
	}
	const save = (device, item) =>
		device.evaluate(`list.push('${item}'); handle.flush().catch(() => 'failed')`);
	await save(a, 'a1');
	await stop();
	// Without an atomic update, only one device at a time may come back.
	await b.context().setOffline(true);
	expect([await save(a, 'a2'), await save(b, 'b1')]).toEqual(['failed', 'failed']);
	await start();
	await expect.poll(() => a.evaluate('handle.pending')).toBe(false);
	await b.context().setOffline(false);
	await expect.poll(() => b.evaluate('handle.pending')).toBe(false);
	await a.evaluate('handle.reload()');
	for (const device of [a, b])
		expect(await device.evaluate('[...list]')).toEqual(['a1', 'a2', 'b1']);
});

async function openList(device, code) {
	await install(device, code);
	await device.run(async () => {
		const list = $persist([], 'list', { ...window.storage, onError() {} });
		Object.assign(window, { list, handle: $persist.of(list) });
		await window.handle.flush();
	});
}

test.each([
	['Last-Modified', new Date(0).toUTCString()],
	['Cache-Control', 'max-age=600']
])("an answer with %s does not stand in for the server's value", async (name, value) => {
	const { code } = await storageServer((_, response) => void response.setHeader(name, value));
	const [a, b] = [browser.page, await browser.open(await browser.newDevice())];
	for (const device of [a, b]) await openList(device, code);
	for (const [n, device] of [a, b, a, b, a].entries()) {
		await device.evaluate(`list.push(${n}); handle.flush().then(handle.reload)`);
	}
	expect(await a.evaluate('[...list]')).toEqual([0, 1, 2, 3, 4]);
});

test.each([
	['text/html', '<!doctype html><h1>Sign in</h1>'],
	['text/plain', 'Please sign in'],
	['application/json', '{"error":"signed out"}']
])('an answer in %s from a login page is an error, and the value stays', async (type, body) => {
	let signedOut = false;
	const { code } = await storageServer(
		(_, response) => signedOut && response.setHeader('Content-Type', type).end(body)
	);
	const { page } = browser;
	await openList(page, code);
	await page.evaluate('list.push(1); handle.flush()');
	signedOut = true;
	await page.evaluate('handle.reload()');
	expect(await page.evaluate('[JSON.stringify(list), handle.error?.code]')).toEqual([
		'[1]',
		'read_failed'
	]);
	await expect(page.evaluate('list.push(2); handle.flush()')).rejects.toThrow('read_failed');
	signedOut = false;
	expect(await page.evaluate('handle.flush().then(() => storage.storageRead("list"))')).toBe(
		'[1,2]'
	);
});
