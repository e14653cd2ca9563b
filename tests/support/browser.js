import { afterAll, afterEach, beforeAll, beforeEach, expect } from 'vitest';
import { launch } from './chromium.js';
import { pages, publish } from './pages.js';
import { taskModule } from './publish.js';

export { pages, publish };

// As text, because Vitest would rewrite a dynamic import in a function.
const load = (page, url) => page.evaluateHandle(`import(${JSON.stringify(url)})`);

/** Adds `run` and `mount` to a page. */
export function equip(page) {
	/** Compiles a function as a `.svelte.js` module, and calls it in the page. */
	page.run = async (task, argument, app) => {
		const module = await load(page, publish(taskModule(task), 'svelte.js', app));
		return module.evaluate((exports, given) => exports.default(given), argument);
	};
	/** Compiles a component and mounts it. Its exports are `window.app`. */
	page.mount = async (source, props = {}) => {
		const module = await load(page, publish(source, 'svelte'));
		await module.evaluate((exports) => void (window.App = exports.default));
		await page.run(async (props) => {
			window.app = lib.mount(window.App, { target: document.body, props });
			await lib.tick();
		}, props);
	};
	return page;
}

/** The calls whose effects outlast a page load and the emptying of the storages. */
const LASTING = [
	...['newPage', 'close', 'addInitScript', 'route', 'newCDPSession', 'setOffline', 'on', 'once'],
	...['grantPermissions', 'setViewportSize', 'emulateMedia', 'install', 'setFixedTime', 'goto']
];

function onLastingCall(objects, listener) {
	for (const object of objects) {
		for (const name of LASTING.filter((name) => object[name])) {
			const method = object[name];
			object[name] = (...given) => {
				// Playwright listens to its own objects while it waits for something.
				if (!/^on/.test(name) || !/^(close|crash|frame)/.test(given[0])) listener();
				return method.apply(object, given);
			};
		}
	}
}

async function emptyStorages() {
	localStorage.clear();
	sessionStorage.clear();
	for (const { name } of await indexedDB.databases()) {
		await new Promise((resolve) => (indexedDB.deleteDatabase(name).onsuccess = resolve));
	}
}

/**
 * Gives each test of the file a blank page with empty storages, and fails it on an uncaught error.
 * A new context takes longer than most tests, so one is made only after a test that has left a trace.
 */
export function useBrowser(options) {
	let browser;
	let uncaught;
	let isReusable = false;
	const session = {
		async newDevice() {
			const context = await browser.newContext();
			context.on('weberror', (event) => uncaught.push(event.error().stack));
			return context;
		},
		async open(context = session.context) {
			const page = await context.newPage();
			page.logs = [];
			page.on('console', (message) => page.logs.push(`${message.type()}: ${message.text()}`));
			await page.goto(`${pages.url}blank.html`);
			return equip(page);
		},
		run: (...given) => session.page.run(...given)
	};

	async function startAnew() {
		await session.context?.close();
		const context = (session.context = await session.newDevice());
		session.page = await session.open();
		onLastingCall([context, context.clock, session.page], () => (isReusable = false));
	}

	async function reuse({ page, context }) {
		await page.goto(`${pages.url}blank.html`);
		await Promise.all([page.evaluate(emptyStorages), context.clearCookies()]);
		page.logs.length = 0;
	}

	beforeAll(async () => void (browser = await launch(options)));
	afterAll(() => browser.close());
	beforeEach(async () => {
		uncaught = [];
		await (isReusable ? reuse(session) : startAnew());
		uncaught = [];
		isReusable = !options;
	});
	afterEach(async ({ task }) => {
		const others = browser.contexts().filter((context) => context !== session.context);
		await Promise.all(others.map((context) => context.close()));
		if (task.result?.state === 'fail') isReusable = false;
		if (uncaught.length) expect.unreachable(uncaught.join('\n'));
	});
	return session;
}
