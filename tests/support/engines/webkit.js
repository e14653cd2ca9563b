// WebKitGTK, through its WebDriver on a virtual screen.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '../free-port.js';

export async function start(programs) {
	const screen = spawn(programs.screen, ['-displayfd', '1', '-screen', '0', '1024x768x24'], {
		stdio: ['ignore', 'pipe', 'ignore']
	});
	const [display] = await once(screen.stdout, 'data');
	const port = await freePort();
	const driver = spawn(programs.driver, ['--host=127.0.0.1', `--port=${port}`], {
		stdio: 'ignore',
		detached: true,
		env: {
			...process.env,
			DISPLAY: `:${`${display}`.trim()}`,
			WEBKIT_DISABLE_COMPOSITING_MODE: '1'
		}
	});

	async function send(method, path, body) {
		const response = await fetch(`http://127.0.0.1:${port}${path}`, {
			method,
			body: body && JSON.stringify(body)
		});
		const { value } = await response.json();
		if (!response.ok) throw new Error(`${value.error}: ${value.message}`);
		return value;
	}
	for (let tries = 0; !(await send('GET', '/status').catch(() => tries++ > 100));) await sleep(100);

	/** A session's storages last as long as its first window, which therefore stays unused. */
	async function newProfile() {
		const options = { binary: programs.browser, args: ['--automation'] };
		const alwaysMatch = { 'webkitgtk:browserOptions': options, timeouts: { script: 50_000 } };
		const { sessionId } = await send('POST', '/session', { capabilities: { alwaysMatch } });
		const session = `/session/${sessionId}`;
		const home = await send('GET', `${session}/window`);

		// A session has one current window, so commands take turns.
		let queue = Promise.resolve();
		let current = home;
		function inWindow(handle, method, path, body) {
			const result = queue.then(async () => {
				if (current !== handle) await send('POST', `${session}/window`, { handle });
				current = handle;
				return send(method, session + path, body);
			});
			queue = result.catch(() => {});
			return result;
		}

		async function newPage() {
			// A tab would start hidden.
			const { handle } = await inWindow(home, 'POST', '/window/new', { type: 'window' });
			const post = (path, body = {}) => inWindow(handle, 'POST', path, body);
			return {
				evaluate: (text) =>
					post('/execute/sync', { script: 'return (0, eval)(arguments[0])', args: [text] }),
				goto: (url) => post('/url', { url }),
				reload: () => post('/refresh'),
				back: () => post('/back'),
				close: () => inWindow(handle, 'DELETE', '/window')
			};
		}
		return { newPage, close: () => send('DELETE', session), driverPid: driver.pid };
	}

	return {
		newProfile,
		close() {
			process.kill(-driver.pid, 'SIGKILL');
			screen.kill();
		}
	};
}
