import { exec, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, inject, onTestFinished } from 'vitest';
import { freePort } from './free-port.js';

/** Without what npm and Vitest have set for this process. */
const env = Object.fromEntries(
	Object.entries(process.env).filter(
		([name]) => !/^(NODE_ENV|VITEST.*|MODE|DEV|PROD|SSR|TEST|npm_(package|lifecycle).*)$/.test(name)
	)
);

export async function shell(command, cwd) {
	try {
		return (await promisify(exec)(command, { cwd, env: { ...env, NO_COLOR: '1' } })).stdout;
	} catch (cause) {
		throw new Error(`${command}\n${cause.stdout}\n${cause.stderr}`, { cause });
	}
}

const install = (packages, cwd) =>
	shell(`npm install --prefer-offline --no-audit --no-fund --save-dev ${packages}`, cwd);

async function pack(from, into) {
	const [{ filename }] = JSON.parse(
		await shell(`npm pack --json --ignore-scripts --pack-destination ${into}`, from)
	);
	return `${into}/${filename}`;
}

let ownTarball;
let libraryTarball;

async function packOwn(folder) {
	// Packing the checkout would build it again, beneath the tests that are running.
	const copy = `${folder}/package`;
	for (const part of ['dist', 'docs', 'types', 'README.md', 'LICENSE', 'package.json'])
		cpSync(part, `${copy}/${part}`, { recursive: true });
	return pack(copy, folder);
}

/** The tarball of a library that uses this package. */
async function packLibrary(folder, own) {
	const library = `${folder}/library`;
	cpSync('fixtures/apps/library', library, { recursive: true });
	await install(own, library);
	await shell('npm run build', library);
	expect(readFileSync(`${library}/dist/tally.svelte.d.ts`, 'utf8')).toContain('count: number');
	return pack(library, folder);
}

let scratch;

/** Sets up a consumer app outside the checkout, and gives its folder. */
export async function installApp(name, { source, fromGit, usesLibrary = true, more = '' } = {}) {
	// Test files run side by side, so each has a folder of its own.
	scratch ??= mkdtempSync(`${inject('scratch')}/apps-`);
	const own = await (ownTarball ??= packOwn(scratch));
	const library = usesLibrary ? await (libraryTarball ??= packLibrary(scratch, own)) : '';
	const folder = `${scratch}/${name}`;
	cpSync(`fixtures/apps/${name}`, folder, { recursive: true });
	if (source) {
		cpSync(`fixtures/apps/${source}`, `${folder}/src`, { recursive: true });
		cpSync('fixtures/apps/app.html', `${folder}/src/app.html`);
	}
	await install(
		`${fromGit ? await gitUrl(`${scratch}/repository`) : own} ${library} ${more}`,
		folder
	);
	return folder;
}

/** Gives a SvelteKit app of either major the plugin, and a configuration that is written as code. */
export function configureKit(folder, settings = '') {
	rmSync(`${folder}/svelte.config.js`, { force: true });
	writeFileSync(
		`${folder}/vite.config.js`,
		`import adapter from '@sveltejs/adapter-node';
		import { sveltekit } from '@sveltejs/kit/vite';
		import persist from 'svelte-persist-rune/vite';
		export default { plugins: [sveltekit({ adapter: adapter(), ${settings} }), persist()] };`
	);
}

/** A repository of the sources as they are now, with nothing built. */
async function gitUrl(folder) {
	for (const part of [
		'src',
		'sv-addon',
		'types',
		'tsconfig.json',
		'package.json',
		'package-lock.json'
	]) {
		cpSync(part, `${folder}/${part}`, { recursive: true });
	}
	await shell(
		'git init -q && git add . && git -c user.name=test -c user.email=test@localhost commit -qm Sources',
		folder
	);
	return `git+file://${folder}`;
}

/** Runs an npm script that serves, until the test ends. No request is made, so the server is cold. */
export async function serve(script, cwd, variables) {
	const port = await freePort();
	const url = `http://127.0.0.1:${port}`;
	const child = spawn('npm', ['run', script, '--', '--host', '127.0.0.1', '--port', port], {
		cwd,
		detached: true,
		env: { ...env, NO_COLOR: '1', HOST: '127.0.0.1', PORT: port, ORIGIN: url, ...variables }
	});
	onTestFinished(() => stop(child));
	let output = '';
	for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (output += data));
	await expect
		.poll(() => output.includes(url) || child.exitCode !== null, { timeout: 60_000 })
		.toBe(true);
	expect(output).toContain(url);
	return { url, output: () => output };
}

/** Vite gives up its lock on the folder at an interrupt. Killed, it can keep the next test's server out. */
async function stop(child) {
	if (child.exitCode !== null) return;
	const closed = once(child, 'close');
	process.kill(-child.pid, 'SIGINT');
	const timer = setTimeout(() => process.kill(-child.pid, 'SIGKILL'), 1000);
	await closed;
	clearTimeout(timer);
}
