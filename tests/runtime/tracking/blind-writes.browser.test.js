// Nothing reads the value before these edits. What `flush()` confirms must be there after a reload.
import { expect, test } from 'vitest';
import { fc } from '../../support/arbitraries.js';
import { blindProgram, printBlind } from '../../support/blind-programs.js';
import { useBrowser } from '../../support/browser.js';

const browser = useBrowser();
const { run } = browser;

const ROWS = "Array.from({ length: 300 }, (_, id) => ({ id, title: 'old' }))";
const RECORD = "Object.fromEntries(Array.from({ length: 300 }, (_, n) => ['k' + n, 'old']))";
const DEFINITION = "{ value: 'new', writable: true, enumerable: true, configurable: true }";
const STORAGES = ['{}', 'lib.BrowserIndexedDBStorage'];

/** Declares `v`, waits for its load and runs some code. */
const visit = (initial, options, code) =>
	run(`async () => {
		const v = $persist(${initial}, 'k', ${options});
		const handle = $persist.of(v);
		await handle.loaded;
		await lib.sleep();
		${code}
	}`);

test.each(
	[
		["{ theme: 'light' }", "v.theme = 'dark'", 'v.theme', 'dark'],
		[`{ token: 'old', rows: ${ROWS} }`, 'v.token = null', 'v.token', null],
		[`{ token: 'old', rows: ${ROWS} }`, 'delete v.token', "'token' in v", false],
		[ROWS, "v[7] = { id: 7, title: 'new' }", 'v[7].title', 'new'],
		[ROWS, 'v.length = 10; v.length = 300', 'v[299]', null],
		[ROWS, 'v.length = 301', 'v.length', 301],
		[ROWS, "v[400] = 'far'", "v.indexOf('far')", 400],
		[RECORD, "v.k7 = 'new'", 'v.k7', 'new'],
		[RECORD, `Object.defineProperty(v, 'k7', ${DEFINITION})`, 'v.k7', 'new']
	].flatMap((row) => STORAGES.map((options) => [options, ...row]))
)('%#: with %s, in %s, %s is stored', async (options, initial, edit, reading, wanted) => {
	await visit(initial, options, `${edit}; await handle.flush();`);
	await browser.page.reload();
	expect(await visit(initial, options, `return ${reading};`)).toEqual(wanted);
});

test('edits made while `enabled` is false are stored once it is true', async () => {
	const stored = await run(async () => {
		let allowed = $state(false);
		const v = $persist({ a: 0, b: 0 }, 'k', { enabled: () => allowed });
		await lib.sleep();
		v.a = 1;
		v.b = 2;
		await lib.sleep();
		allowed = true;
		await lib.tick();
		await $persist.of(v).flush();
		return localStorage.k;
	});
	expect(stored).toBe('{"a":1,"b":2}');
});

test('a push before IndexedDB has loaded is added to what is stored', async () => {
	const stored = await run(async () => {
		const storage = lib.BrowserIndexedDBStorage;
		await storage.storageWrite('k', '["a","b"]');
		const v = $persist([], 'k', storage);
		v.push('c');
		await $persist.of(v).flush();
		return storage.storageRead('k');
	});
	expect(stored).toBe('["a","b","c"]');
});

test('a row that another tab has pushed out of sight can still be renamed', async () => {
	const { page } = browser;
	await page.mount(`<script>
		export const rows = $persist(${ROWS}, 'k');
		export const handle = $persist.of(rows);
	</script>{#each rows.slice(0, 10) as row (row.id)}<p>{row.title}</p>{/each}`);
	await page.evaluate('void (window.last = app.rows[9])');
	const other = await browser.open();
	await other.evaluate(
		'localStorage.k = JSON.stringify([{ id: -1, title: "first" }, ...JSON.parse(localStorage.k)])'
	);
	await page.waitForSelector('text=first');
	await page.evaluate('last.title = "new"; app.handle.flush()');
	expect(await page.evaluate('JSON.parse(localStorage.k)[10]')).toEqual({ id: 9, title: 'new' });
});

test(
	'generated programs that write without reading leave what $state would hold',
	{ timeout: 200_000 },
	async () => {
		const programs = fc.sample(blindProgram, Number(process.env.PROGRAMS ?? 120));
		const sources = programs.map((each, n) => printBlind(each, `p${n}`));
		const all = (part) =>
			run(`async () => {
				const texts = [];
				for (const task of [${sources.map((each) => each[part])}]) texts.push(await task());
				return texts;
			}`);
		await run(() => void (console.warn = () => {}));
		const wanted = await all('plain');
		await all('persisted');
		await browser.page.reload();
		const found = await all('reloaded');
		const wrong = sources.filter((_, n) => found[n] !== wanted[n]);
		expect(wrong.map(({ persisted }) => persisted)).toEqual([]);
	}
);
