// Redis, and the Hocuspocus servers of the docs, all on this machine, for the length of a test.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { resolve } from 'node:path';
import { expect, inject, onTestFinished } from 'vitest';
import { shell } from './apps.js';
import { freePort } from './free-port.js';

const MODULES = resolve('demo/server/node_modules');
const NODE = `${MODULES}/node/bin/node`;

export async function installServers(server, index) {
	await shell('npm ci --prefer-offline --no-audit --no-fund', 'demo/server');
	for (const name of ['dist', 'package.json'])
		cpSync(name, `${MODULES}/svelte-persist-rune/${name}`, { recursive: true });
	writeFileSync(`${MODULES}/sync-server.mjs`, server);
	writeFileSync(`${MODULES}/search-index.mjs`, index);
	writeFileSync(`${MODULES}/main.mjs`, MAIN);
	if (!spawnSync('redis-server', ['--version']).error) return;
	if (process.getuid?.() !== 0) throw new Error('Install redis-server.');
	execFileSync('apt-get', ['update']);
	execFileSync('apt-get', ['install', '--yes', 'redis-server']);
}

/** Starts a program and waits until it prints `ready`. It gives the function that kills it. */
async function start(program, given, env, ready) {
	const child = spawn(program, given, { env: { ...process.env, ...env } });
	const ended = once(child, 'exit');
	const kill = () => (child.kill('SIGKILL'), ended);
	onTestFinished(kill);
	let output = '';
	for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (output += data));
	await expect.poll(() => output, { timeout: 30_000 }).toContain(ready);
	return kill;
}

/** A user's token is their id and a `!`. Each use of the database takes `DELAY` before it and after it. */
const MAIN = `
	import { writeFileSync } from 'node:fs';
	import { DatabaseSync } from 'node:sqlite';
	import { setTimeout as sleep } from 'node:timers/promises';
	import { searchIndex } from './search-index.mjs';
	import { createSyncServer } from './sync-server.mjs';

	const { PORT, REDIS_PORT, FOLDER, DELAY } = process.env;
	const database = new DatabaseSync(FOLDER + '/documents.sqlite', { timeout: 5000 });
	database.exec('CREATE TABLE IF NOT EXISTS documents (name TEXT PRIMARY KEY, state BLOB)');
	const read = (name) => database.prepare('SELECT state FROM documents WHERE name = ?').get(name)?.state ?? null;
	const slowly = (task) => sleep(+DELAY).then(task).then((result) => sleep(+DELAY, result));
	await createSyncServer({
		port: +PORT,
		redis: { host: '127.0.0.1', port: +REDIS_PORT },
		findUser: (token) => ({ id: +token.slice(0, -1) || token.slice(0, -1) }),
		documents: {
			load: (name) => slowly(() => read(name)),
			update: (name, change) => slowly(() => {
				database.exec('BEGIN IMMEDIATE');
				database.prepare('REPLACE INTO documents VALUES (?, ?)').run(name, change(read(name)));
				database.exec('COMMIT');
			})
		},
		extensions: [searchIndex({ set: (name, todos) => writeFileSync(FOLDER + '/' + name, JSON.stringify(todos)) })]
	}).listen();
	console.log('Syncing');`;

/** Servers that run the examples of the docs. All share one Redis and one database. */
export async function startCluster({ delay = 0 } = {}) {
	const REDIS_PORT = await freePort();
	const FOLDER = mkdtempSync(`${inject('scratch')}/sync-`);
	const given = ['--bind', '127.0.0.1', '--port', REDIS_PORT, '--save', ''];
	const startRedis = () => start('redis-server', given, {}, 'Ready to accept');
	return {
		killRedis: await startRedis(),
		startRedis,
		async startServer(port) {
			port ??= await freePort();
			const env = { PORT: port, REDIS_PORT, FOLDER, DELAY: delay };
			return { port, kill: await start(NODE, [`${MODULES}/main.mjs`], env, 'Syncing') };
		},
		indexed: (name) => JSON.parse(readFileSync(`${FOLDER}/${name}`, 'utf8'))
	};
}

/** A line to that port, which is down until `open()`, and then sends 10 KB a second. */
export async function startSlowLine(target) {
	const sockets = new Set();
	const line = createServer((device) => {
		const server = connect(target, '127.0.0.1');
		for (const socket of [device, server]) sockets.add(socket.on('error', () => {}));
		server.pipe(device);
		let waiting = Buffer.alloc(0);
		device.on('data', (bytes) => (waiting = Buffer.concat([waiting, bytes])));
		const timer = setInterval(() => {
			server.write(waiting.subarray(0, 500));
			waiting = waiting.subarray(500);
		}, 50);
		device.on('close', () => clearInterval(timer));
	});
	const port = await freePort();
	const cut = () => (line.close(), sockets.forEach((socket) => socket.destroy()));
	onTestFinished(() => void cut());
	return { port, cut, open: () => line.listen(port, '127.0.0.1') };
}
