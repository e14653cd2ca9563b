// Redis, and the Hocuspocus servers of `demo/server`, all on this machine, for the length of a test.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, inject, onTestFinished } from 'vitest';
import { shell } from './apps.js';
import { freePort } from './free-port.js';

export async function installServers() {
	await shell('npm ci --prefer-offline --no-audit --no-fund', 'demo/server');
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

const NODE = resolve('demo/server/node_modules/node/bin/node');

async function startRedis() {
	const port = await freePort();
	await start(
		'redis-server',
		['--bind', '127.0.0.1', '--port', port, '--save', ''],
		{},
		'Ready to accept'
	);
	return port;
}

/** Gives the function that starts a server on a port. All share one Redis and one database. */
export async function startCluster() {
	const REDIS_PORT = await startRedis();
	const DATABASE = `${mkdtempSync(`${inject('scratch')}/sync-`)}/documents.sqlite`;
	return (PORT) =>
		start(NODE, ['demo/server/server.js'], { PORT, REDIS_PORT, DATABASE }, 'Syncing');
}

/** Runs a module that exports `createSyncServer`, and gives its port. A user's token is their id and a `!`. */
export async function startExample(source) {
	const [port, redisPort] = [await freePort(), await startRedis()];
	const file = 'demo/server/node_modules/example.mjs';
	writeFileSync(
		file,
		`${source}
		const stored = new Map();
		await createSyncServer({
			port: ${port},
			redis: { host: '127.0.0.1', port: ${redisPort} },
			findUser: (token) => ({ id: token.slice(0, -1) }),
			documents: { load: async (name) => stored.get(name), save: async (name, state) => void stored.set(name, state) }
		}).listen();
		console.log('Syncing');`
	);
	await start(NODE, [file], {}, 'Syncing');
	return port;
}
