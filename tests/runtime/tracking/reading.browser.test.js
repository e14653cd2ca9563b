// Reading is not editing.
import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.js';

const browser = useBrowser();
const { run } = browser;

const store = (key, length) =>
	browser.page.evaluate(
		`localStorage.${key} = JSON.stringify(Array.from({ length: ${length} }, (_, id) => ({ id, n: 0 })))`
	);

test('rows that are only read do not put off a debounced write', async () => {
	await store('k', 500);
	const rowsRead = await run(async () => {
		const rows = $persist([], 'k', { debounce: 400 });
		await lib.sleep();
		rows[0].n = 1;
		let at = 1;
		for (; at < 100 && !lib.writes.length; at++) await (rows[at * 4].n, lib.sleep(50));
		return at;
	});
	// Timers run in the order of their times, however busy the machine is.
	expect(rowsRead).toBeLessThan(12);
});

test('after a failed write, reading causes no further writes or errors', async () => {
	await store('k', 500);
	const result = await run(async () => {
		let attempts = 0;
		const rows = $persist([], 'k', { onError: lib.onError });
		await lib.sleep();
		Storage.prototype.setItem = () => {
			attempts++;
			throw new DOMException('full', 'QuotaExceededError');
		};
		rows[0].n = 1;
		await lib.sleep();
		// No timer runs between microtasks, so no retry does.
		const before = attempts;
		for (let at = 1; at < 40; at++) {
			void rows[at * 12].n;
			for (let turn = 0; turn < 10; turn++) await Promise.resolve();
		}
		return [before > 0, attempts - before, lib.errors];
	});
	expect(result).toEqual([true, 0, ['quota_exceeded']]);
});

test.each(['', ', lib.BrowserIndexedDBStorage'])(
	'rows that two variables share are stored right by both, with the options "%s"',
	async (options) => {
		const declare = `
			const boards = $persist([], 'boards'${options});
			let current = $persist(null, 'current'${options});
			const handles = [$persist.of(boards), $persist.of(current)];
			const flush = () => Promise.all(handles.map((handle) => handle.flush()));
			await flush();`;
		const visit = async (code) => {
			await browser.page.reload();
			return run(`async () => { ${declare} ${code} }`);
		};
		await visit(`
			boards.push(Array.from({ length: 300 }, (_, id) => ({ id, n: 0 })));
			await flush();`);
		await visit(`
			current = boards[0];
			await lib.tick();
			for (const from of [100, 0]) {
				for (const row of current.slice(from)) void row.n;
				await lib.sleep();
			}
			current[150].n = 1;
			await flush();`);
		const rows = Array.from({ length: 300 }, (_, id) => ({ id, n: +(id === 150) }));
		const stored = await visit('return JSON.stringify([boards, current]);');
		expect(JSON.parse(stored)).toEqual([[rows], rows]);
	}
);
