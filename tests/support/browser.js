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

/** Gives each test of the file a fresh browser context, and fails it on an uncaught error. */
export function useBrowser(options) {
	let browser;
	let uncaught;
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

	beforeAll(async () => void (browser = await launch(options)));
	afterAll(() => browser.close());
	beforeEach(async () => {
		uncaught = [];
		session.context = await session.newDevice();
		session.page = await session.open();
	});
	afterEach(async () => {
		await Promise.all(browser.contexts().map((context) => context.close()));
		if (uncaught.length) expect.unreachable(uncaught.join('\n'));
	});
	return session;
}
