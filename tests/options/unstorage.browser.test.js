import { createServer } from 'node:http';
import { createStorage } from 'unstorage';
import { createStorageServer } from 'unstorage/server';
import { expect, onTestFinished, test } from 'vitest';
import { useBrowser } from '../support/browser.js';
import { expectConformance, install } from '../support/conformance.js';

const browser = useBrowser();

/** A real unstorage server that can stop, and start again with its data. */
async function storageServer() {
	const data = createStorage();
	const { handle } = createStorageServer(data);
	const server = createServer((request, response) => {
		for (const name of ['Origin', 'Methods', 'Headers'])
			response.setHeader(`Access-Control-Allow-${name}`, '*');
		if (request.method === 'OPTIONS') response.end();
		else handle(request, response);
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
