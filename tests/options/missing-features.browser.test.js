import { expect, test } from 'vitest';
import { useBrowser } from '../support/browser.js';

const browser = useBrowser();

const STORAGES = ['Local', 'Session', 'Cookie', 'IndexedDB'];

test.each([
	['BroadcastChannel', []],
	['cookieStore', []],
	['crypto', []],
	['structuredClone', []],
	['indexedDB', ['IndexedDB']],
	['localStorage', ['Local']],
	['sessionStorage', ['Session']]
])('without %s, the storages that fail are %j', async (feature, failing) => {
	await browser.page.addInitScript(
		(name) => Object.defineProperty(window, name, { value: undefined }),
		feature
	);
	async function visit() {
		await browser.page.reload();
		return browser.run(async (names) => {
			const outcomes = names.map(async (name) => {
				const list = $persist([], 'k', { ...lib[`Browser${name}Storage`], onError() {} });
				const handle = $persist.of(list);
				await handle.loaded;
				list.push(list.length);
				return handle.flush().then(
					() => list.join(),
					() => 'failed'
				);
			});
			return Promise.all(outcomes);
		}, STORAGES);
	}
	await visit();
	expect(await visit()).toEqual(
		STORAGES.map((name) => (failing.includes(name) ? 'failed' : '0,1'))
	);
});
