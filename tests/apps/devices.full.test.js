// Browsers as devices, two Hocuspocus servers that share one Redis, and a database behind them.
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, test } from 'vitest';
import { SLOW } from '../support/app-pages.js';
import { serve } from '../support/apps.js';
import { publish, useBrowser } from '../support/browser.js';
import { EXAMPLES } from '../support/examples.js';
import { freePort } from '../support/free-port.js';
import { runWithLater } from '../support/later-entries.js';
import { installServers, startCluster, startExample } from '../support/sync-servers.js';

const browser = useBrowser();
beforeAll(installServers);

async function connect(port) {
	const doc = new later.Y.Doc();
	const url = `ws://127.0.0.1:${port}`;
	const provider = new later.HocuspocusProvider({ url, name: 'user', document: doc });
	const persistence = new later.IndexeddbPersistence('user', doc);
	const todos = $persist([], 'todos', { ...fromYjs(doc, { persistence }), onError: lib.onError });
	const handle = $persist.of(todos);
	Object.assign(window, { todos, handle, provider, errors: lib.errors });
	await handle.loaded;
}

async function openDevice(port) {
	const page = await browser.open(await browser.newDevice());
	await runWithLater(page, connect, port);
	return page;
}
const idsOn = (page) => page.evaluate('todos.map(({ id }) => id)');

test(
	'200 of 200 concurrent pushes are kept, through a cut connection and a killed server',
	SLOW,
	async () => {
		const startServer = await startCluster();
		const ports = [await freePort(), await freePort()];
		const kills = [await startServer(ports[0]), await startServer(ports[1])];
		const [a, b] = [await openDevice(ports[0]), await openDevice(ports[1])];
		const push = (page, id) => page.evaluate(`todos.push({ id: '${id}' }), handle.flush()`);

		for (let n = 0; n < 100; n++) {
			await Promise.all([push(a, `a${n}`), push(b, `b${n}`)]);
			if (n === 15) await expect.poll(() => idsOn(b)).toContain('a15');
			if (n === 20) await a.evaluate('provider.disconnect()');
			if (n === 40) await a.evaluate('void provider.connect()');
			if (n === 50) await kills[1]();
			if (n === 65) await b.reload().then(() => runWithLater(b, connect, ports[1]));
			if (n === 80) kills[1] = await startServer(ports[1]);
		}
		const WAIT = { timeout: 90_000 };
		for (const page of [a, b]) await expect.poll(() => idsOn(page), WAIT).toHaveLength(200);
		const ids = await idsOn(a);
		expect([new Set(ids).size, await idsOn(b)]).toEqual([200, ids]);
		expect([await a.evaluate('errors'), await b.evaluate('errors')]).toEqual([[], []]);

		// Only the database has them now. A server stores a document some time after its last change.
		await sleep(3000);
		await Promise.all([a.close(), b.close(), ...kills.map((kill) => kill())]);
		await startServer(ports[0]);
		const third = await openDevice(ports[0]);
		await expect.poll(() => idsOn(third), WAIT).toEqual(ids);
	}
);

test('the examples of the docs sync, keep a stranger out, and sign out', SLOW, async () => {
	const url = `ws://127.0.0.1:${await startExample(EXAMPLES['sync-server.js'])}`;
	const module = publish(EXAMPLES['synced.svelte.js'], 'svelte.js');
	async function signIn(token) {
		const page = await browser.open(await browser.newDevice());
		const user = JSON.stringify({ id: 'ann', token });
		await page.evaluate(
			`import('${module}').then(({ signIn }) => Object.assign(window, signIn('${url}', ${user})).handle.loaded)`
		);
		return page;
	}
	const [laptop, stranger] = [await signIn('ann!'), await signIn('ben!')];
	await laptop.evaluate('todos.push({ id: 1 }), handle.flush()');
	await expect.poll(() => laptop.evaluate('isOnServer()')).toBe(true);
	await laptop.evaluate('signOut()');
	await expect.poll(() => laptop.evaluate('indexedDB.databases()')).toEqual([]);

	const phone = await signIn('ann!');
	await expect.poll(() => idsOn(phone)).toEqual([1]);
	expect([
		await idsOn(laptop),
		await idsOn(stranger),
		await stranger.evaluate('isOnServer()')
	]).toEqual([[], [], false]);
});

test('in the demo, two devices edit while one is offline, and then agree', SLOW, async () => {
	const { page } = browser;
	await page.setViewportSize({ width: 960, height: 620 });
	const { url } = await serve('demo:devices:serve', '.', { SYNC_PORT: await freePort() });
	await page.goto(url);
	const devices = [0, 1].map((n) => page.locator('iframe').nth(n).contentFrame());
	async function add(device, text) {
		await device.getByLabel('New todo').fill(text);
		await device.getByRole('button', { name: 'Add' }).click();
	}
	const rows = (device) => device.locator('li label').allInnerTexts();

	await add(devices[0], 'Shared');
	await devices[1].getByLabel('Shared', { exact: true }).waitFor();
	await devices[1].getByLabel('Online').uncheck();
	await devices[1].getByText('Offline.').waitFor();
	await add(devices[0], 'From the laptop');
	await add(devices[1], 'From the phone');
	await sleep(500);
	expect(`${await rows(devices[1])}`).not.toContain('laptop');
	if (process.env.SCREENSHOT) await page.screenshot({ path: '.cache/devices.png' });
	await devices[1].getByLabel('Online').check();
	for (const device of devices) await expect.poll(() => rows(device)).toHaveLength(5);
	expect(await rows(devices[0])).toEqual(await rows(devices[1]));
});
