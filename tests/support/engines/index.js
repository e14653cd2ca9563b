import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, inject } from 'vitest';
import { pages, publish } from '../pages.js';
import { taskModule } from '../publish.js';
import * as chromium from './chromium.js';
import * as firefox from './firefox.js';
import * as webkit from './webkit.js';

/** What a page can do in every browser. Values cross as JSON, and code as text. */
function equip(page) {
	async function evaluate(code) {
		const text = await page.evaluate(
			`(async () => (0, eval)(${JSON.stringify(code)}))().then(
				(value) => JSON.stringify({ value }),
				(error) => JSON.stringify({ error: error + '\\n' + error?.stack })
			)`
		);
		const { value, error } = JSON.parse(text);
		if (error) throw new Error(error);
		return value;
	}
	return {
		...page,
		evaluate,
		/** Compiles a function as a `.svelte.js` module, and calls it in the page. */
		run(task, argument, app) {
			const url = JSON.stringify(new URL(publish(taskModule(task), 'svelte.js', app), pages.url));
			return evaluate(`import(${url}).then((task) => task.default(${JSON.stringify(argument)}))`);
		}
	};
}

/** Declares the same tests for each browser of this run. Each test has storages of its own. */
export function inEachBrowser(declareTests) {
	// `npm test` has run the other files in Chromium.
	const isOnlyInFull = expect.getState().testPath.endsWith('.full.test.js');
	const found = { ...(isOnlyInFull && { chromium: {} }), ...inject('engines') };
	const wanted = process.env.BROWSERS?.split(',');
	for (const name of Object.keys(found)) {
		const engine = { chromium, firefox, webkit }[name];
		// The run ends with a notice of each browser that is missing.
		describe.skipIf(!found[name] || wanted?.includes(name) === false)(name, () => {
			let browser;
			const session = {
				name,
				url: `${pages.url}blank.html`,
				/** In Firefox the page is a window, unless `type` is 'tab'. */
				async open(type) {
					const page = equip(await session.profile.newPage(type));
					await page.goto(session.url);
					return page;
				}
			};
			beforeAll(async () => void (browser = await engine.start(found[name])));
			afterAll(() => browser?.close());
			beforeEach(async () => void (session.profile = await browser.newProfile()));
			afterEach(() => session.profile.close());
			declareTests(session);
		});
	}
}
