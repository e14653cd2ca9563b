import { expect, test } from 'vitest';
import { useBrowser } from '../support/browser.js';
import { runWithLater } from '../support/later-entries.js';

const browser = useBrowser();
const run = (task) => runWithLater(browser.page, task);

test('in a browser it is synchronous, leaves no timer, and reaches IndexedDB', async () => {
	const result = await run(`async () => {
		const timers = new Set();
		const { setTimeout, clearTimeout } = window;
		const database = lib.BrowserIndexedDBStorage;
		await database.storageWrite('closed', '["old"]');
		const rows = $persist([], 'rows', database);
		const tags = $persist([], 'tags');
		const form = $persist({ text: '' }, 'form', { debounce: 60_000 });
		rows.push('old');
		await $persist.of(rows).flush();

		window.setTimeout = (task, wait) => {
			const timer = setTimeout(task, wait);
			if (wait > 100 && wait !== 10_000) timers.add(timer);
			return timer;
		};
		window.clearTimeout = (timer) => (timers.delete(timer), clearTimeout(timer));
		form.text = 'waiting';
		sessionStorage.other = document.cookie = 'other=1';
		await lib.tick();
		const waiting = timers.size;

		later.resetPersisted({ rows: ['given'], tags: ['given'], closed: ['given'] });
		const closed = $persist([], 'closed', database);
		const atOnce = JSON.stringify([rows, tags, form, closed, { ...localStorage }]);
		const left = [waiting, timers.size, sessionStorage.length, document.cookie];
		await Promise.all([$persist.of(rows).reload(), $persist.of(closed).reload()]);
		return [atOnce, left, await database.storageRead('rows'), await database.storageRead('closed')];
	}`);
	const atOnce = [['given'], ['given'], { text: '' }, ['given'], { tags: '["given"]' }];
	expect(result).toEqual([JSON.stringify(atOnce), [1, 0, 0, ''], '["given"]', '["given"]']);
});

test.each(["'key'", '[]', 'null'])('it refuses %s', async (given) => {
	await expect(run(`() => later.resetPersisted(${given})`)).rejects.toThrow(
		'an object of values by key'
	);
});
