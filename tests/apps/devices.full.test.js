// Browsers as devices, two Hocuspocus servers that share one Redis, and a database behind them.
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, test } from 'vitest';
import { SLOW } from '../support/app-pages.js';
import { serve } from '../support/apps.js';
import { publish, useBrowser } from '../support/browser.js';
import { EXAMPLES } from '../support/examples.js';
import { freePort } from '../support/free-port.js';
import { runWithLater } from '../support/later-entries.js';
import { installServers, startCluster, startSlowLine } from '../support/sync-servers.js';

const browser = useBrowser();
beforeAll(() => installServers(EXAMPLES['sync-server.js'], EXAMPLES['search-index.js']));

async function connect(port) {
	const doc = new later.Y.Doc();
	const url = `ws://127.0.0.1:${port}`;
	const provider = new later.HocuspocusProvider({
		url,
		name: 'user',
		token: 'user!',
		document: doc
	});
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
		const { startServer } = await startCluster();
		const servers = [await startServer(), await startServer()];
		const ports = servers.map(({ port }) => port);
		const [a, b] = [await openDevice(ports[0]), await openDevice(ports[1])];
		const push = (page, id) => page.evaluate(`todos.push({ id: '${id}' }), handle.flush()`);

		for (let n = 0; n < 100; n++) {
			await Promise.all([push(a, `a${n}`), push(b, `b${n}`)]);
			if (n === 15) await expect.poll(() => idsOn(b)).toContain('a15');
			if (n === 20) await a.evaluate('provider.disconnect()');
			if (n === 40) await a.evaluate('void provider.connect()');
			if (n === 50) await servers[1].kill();
			if (n === 65) await b.reload().then(() => runWithLater(b, connect, ports[1]));
			if (n === 80) servers[1] = await startServer(ports[1]);
		}
		const WAIT = { timeout: 90_000 };
		for (const page of [a, b]) await expect.poll(() => idsOn(page), WAIT).toHaveLength(200);
		const ids = await idsOn(a);
		expect([new Set(ids).size, await idsOn(b)]).toEqual([200, ids]);
		expect([await a.evaluate('errors'), await b.evaluate('errors')]).toEqual([[], []]);

		// Only the database has them now. A server stores a document some time after its last change.
		await sleep(5000);
		await Promise.all([a.close(), b.close(), ...servers.map(({ kill }) => kill())]);
		await startServer(ports[0]);
		const third = await openDevice(ports[0]);
		await expect.poll(() => idsOn(third), WAIT).toEqual(ids);
	}
);

describe('the examples of the docs', SLOW, () => {
	const WAIT = { timeout: 60_000 };

	async function signIn({ port }, user = { id: 7, token: '7!' }) {
		const module = publish(EXAMPLES['synced.svelte.js'], 'svelte.js');
		const page = await browser.open(await browser.newDevice());
		const given = `'ws://127.0.0.1:${port}', ${JSON.stringify(user)}`;
		await page.evaluate(
			`import('${module}').then(({ signIn }) => Object.assign(window, signIn(${given})).handle.loaded)`
		);
		return page;
	}
	const untilOnServer = (page) =>
		page.waitForFunction('isOnServer()', null, { ...WAIT, polling: 10 });
	async function pushAndLeave(page, id) {
		expect(await page.evaluate(`todos.push({ id: '${id}' }), isOnServer()`)).toBe(false);
		await untilOnServer(page);
		await page.evaluate('signOut()');
	}
	async function expectOnNewDevice(server, ids) {
		const page = await signIn(server);
		await expect.poll(async () => (await idsOn(page)).sort(), WAIT).toEqual(ids);
	}

	test('sync, keep a stranger out, sign out, and read on the server', async () => {
		const { startServer, indexed } = await startCluster();
		const server = await startServer();
		const [laptop, stranger] = [
			await signIn(server),
			await signIn(server, { id: 7, token: 'ben!' })
		];
		await pushAndLeave(laptop, 'a');
		await expect.poll(() => laptop.evaluate('indexedDB.databases()')).toEqual([]);
		await expectOnNewDevice(server, ['a']);
		await expect.poll(() => indexed(7)).toEqual([{ id: 'a' }]);
		expect([
			await idsOn(laptop),
			await idsOn(stranger),
			await stranger.evaluate('isOnServer()')
		]).toEqual([[], [], false]);
	});

	test('confirm 50 offline edits on a slow line only when the database has all', async () => {
		const { startServer } = await startCluster();
		const server = await startServer();
		const line = await startSlowLine(server.port);
		const page = await signIn(line);
		const ids = Array.from({ length: 50 }, (_, n) => 10 + n);
		for (const id of ids)
			await page.evaluate(`todos.push({ id: ${id}, text: 'x'.repeat(500) }), handle.flush()`);
		line.open();
		await untilOnServer(page);
		line.cut();
		await server.kill();
		await expectOnNewDevice(await startServer(), ids);
	});

	test('confirm a removal, which adds nothing to the document', async () => {
		const { startServer } = await startCluster({ delay: 150 });
		const server = await startServer();
		const page = await signIn(server);
		for (const edit of ['todos.push({ id: 1 }, { id: 2 })', 'todos.pop()']) {
			expect(await page.evaluate(`${edit}, handle.flush().then(isOnServer)`)).toBe(false);
			await untilOnServer(page);
		}
		await Promise.all([server.kill(), page.close()]);
		await expectOnNewDevice(await startServer(), [1]);
	});

	test('keep the edits of two devices on two servers with a slow database', async () => {
		const { startServer } = await startCluster({ delay: 150 });
		const servers = [await startServer(), await startServer()];
		const pages = [await signIn(servers[0]), await signIn(servers[1])];
		await Promise.all(pages.map((page, n) => pushAndLeave(page, `row ${n}`)));
		await Promise.all(servers.map(({ kill }) => kill()));
		await expectOnNewDevice(await startServer(), ['row 0', 'row 1']);
	});

	test('keep what they confirm while Redis is down for a minute', async () => {
		const { startServer, killRedis, startRedis } = await startCluster();
		const servers = [await startServer(), await startServer()];
		const pages = [await signIn(servers[0]), await signIn(servers[1])];
		await Promise.all(pages.map(untilOnServer));
		await killRedis();
		await pushAndLeave(pages[1], 'early');
		await sleep(60_000);
		await pushAndLeave(pages[0], 'late');
		await startRedis();
		await expectOnNewDevice(servers[1], ['early', 'late']);
		await Promise.all(servers.map(({ kill }) => kill()));
		await expectOnNewDevice(await startServer(), ['early', 'late']);
	});

	test('keep what two people type in one text', async () => {
		const { startServer } = await startCluster();
		const server = await startServer();
		const module = publish(EXAMPLES['shared-text.js'], 'js');
		const pages = [await signIn(server), await signIn(server)];
		for (const page of pages) {
			await page.mount(`<script>
				import { sharedText } from '${module}';
				const note = sharedText(window.doc, 'note:1');
			</script>
			<textarea bind:value={note.current}></textarea>`);
		}
		const [here, there] = pages.map((page) => page.locator('textarea'));
		await here.fill('milk 😀');
		await expect.poll(() => there.inputValue()).toBe('milk 😀');
		await server.kill();
		await here.fill('oat milk 😀');
		await there.fill('milk 😁, eggs');
		await startServer(server.port);
		for (const field of [here, there])
			await expect.poll(() => field.inputValue(), WAIT).toBe('oat milk 😁, eggs');
	});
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
