import { expect, test } from 'vitest';
import { inEachBrowser } from '../../support/engines/index.js';

async function declare({ options = '{}', raw, initial = [] }) {
	const given = { ...lib.evaluate(`(${options})`, lib), onError: lib.onError };
	class Model {
		deep = $persist(initial, 'k', { ...given, enabled: () => !raw });
		raw = $persist.raw(initial, 'k', { ...given, enabled: () => !!raw });
	}
	const model = new Model();
	Object.defineProperty(window, 'value', {
		get: () => (raw ? model.raw : model.deep),
		set(next) {
			if (raw) model.raw = next;
			else model.deep = next;
		}
	});
	Object.assign(window, { errors: lib.errors, writes: lib.writes });
	await (raw ? $persist.of(model.raw) : $persist.of(model.deep)).flush();
}

function declarePlainly() {
	const rows = $persist([], 'k');
	Object.assign(window, { value: rows, errors: lib.errors, writes: lib.writes });
}

/** Makes an edit at each of the given times, to the millisecond. */
function editAt({ times, code, tab }) {
	const edit = new Function('n', 'tab', code);
	void (async () => {
		for (const [n, time] of times.entries()) {
			await lib.sleep(time - Date.now() - 4);
			while (Date.now() < time);
			edit(n, tab);
			await lib.tick();
		}
		window.done = true;
	})();
}

inEachBrowser((browser) => {
	/** Gives the value that all tabs agree on, once none writes any more. */
	async function race({
		tabs = 2,
		rounds = 40,
		every = 30,
		apart = 0,
		code,
		task = declare,
		apps = [],
		...given
	}) {
		const pages = [];
		for (let tab = 0; tab < tabs; tab++) {
			pages.push(await browser.open());
			await pages[tab].run(task, given, apps[tab]);
			await pages[tab].run(editAt, { times: [] }, apps[tab]);
			await pages[tab].evaluate('done = false');
		}
		const start = Date.now() + 400 * tabs;
		for (const [tab, page] of pages.entries()) {
			const times = Array.from({ length: rounds }, (_, n) => start + n * every + tab * apart);
			await page.run(editAt, { times, code, tab }, apps[tab]);
		}
		const everywhere = (code) => Promise.all(pages.map((page) => page.evaluate(code)));
		await expect.poll(() => everywhere('done'), { timeout: 30_000 }).not.toContain(false);

		let writes;
		async function isQuiet() {
			const before = writes;
			writes = `${await everywhere('writes.length')}`;
			return writes === before;
		}
		await expect.poll(isQuiet, { interval: 1000, timeout: 20_000 }).toBe(true);
		const values = await everywhere('value');
		expect(values).toEqual(pages.map(() => values[0]));
		expect((await everywhere('errors')).flat()).toEqual([]);
		return values[0];
	}
	const ids = (rows) => rows.map(({ id }) => id).sort();
	const all = (tabs, rounds, wanted = () => true) =>
		Array.from({ length: tabs * rounds }, (_, at) => [at % tabs, Math.floor(at / tabs)])
			.filter(([, n]) => wanted(n))
			.map(([tab, n]) => `${tab}:${n}`)
			.sort();
	const PUSH = 'value.push({ id: tab + ":" + n })';

	test.each([
		[0, 30],
		[10, 60],
		[25, 60],
		[50, 100]
	])('two tabs that push %i ms apart keep all 80 rows', async (apart, every) => {
		expect(ids(await race({ apart, every, code: PUSH, task: declarePlainly }))).toEqual(all(2, 40));
	});

	test.each([
		[0, 30],
		[10, 60]
	])('so do a tab of cb08f1a and one of this code, %i ms apart', async (apart, every) => {
		const rows = await race({
			apart,
			every,
			code: PUSH,
			task: declarePlainly,
			apps: ['/cb08f1a/']
		});
		expect(ids(rows)).toEqual(all(2, 40));
	});

	test('three tabs keep all rows, bring back none that was removed, and double none', async () => {
		const code = `${PUSH};
			const at = n % 2 ? value.findIndex(({ id }) => id === tab + ':' + (n - 1)) : -1;
			if (at >= 0) (window.removed ??= []).push(value.splice(at, 1)[0].id);
			if (n === 19) value.push({ id: 'removed by ' + tab, ids: window.removed ?? [] });`;
		const rows = await race({ tabs: 3, rounds: 20, every: 150, code });
		const removed = rows.flatMap((row) => row.ids ?? []);
		expect(removed.length).toBeGreaterThan(0);
		expect(ids(rows.filter((row) => !row.ids))).toEqual(
			all(3, 20).filter((id) => !removed.includes(id))
		);
	});

	test('so does a raw value that is versioned and encrypted', async () => {
		const options = `{ ...addEncryptionStorage(BrowserLocalStorage, '${'0f'.repeat(16)}'), version: 1 }`;
		const code = 'value = [...value, { id: tab + ":" + n }]';
		expect(ids(await race({ rounds: 15, raw: true, options, code }))).toEqual(all(2, 15));
	});

	test('a counter with a merge of its own adds up', async () => {
		const options = '{ merge: (base, mine, theirs) => mine + theirs - base }';
		expect(await race({ rounds: 8, every: 300, initial: 0, options, code: 'value++' })).toBe(16);
	});
});

inEachBrowser((browser) => {
	/** Both tabs read before either has written, as they do in one instant. */
	function openTogether({ at, stored }) {
		const { getItem } = Storage.prototype;
		window.opened = lib.sleep(at - Date.now()).then(() => {
			Storage.prototype.getItem = () => stored;
			const rows = stored ? declareMigrated() : declareGenerated();
			Storage.prototype.getItem = getItem;
			window.rows = rows;
		});
		function declareMigrated() {
			const migrate = { 1: (titles) => titles.map((title) => ({ id: Math.random(), title })) };
			const rows = $persist([], 'k', { version: 1, migrate });
			return rows;
		}
		function declareGenerated() {
			const rows = $persist([{ id: Math.random(), title: 'milk' }], 'k');
			return rows;
		}
	}

	test.each([
		['a step of migrate', '["milk"]'],
		['initial', null]
	])(
		'two tabs that open in one instant end with one row, if %s makes up its id',
		async (_, stored) => {
			const pages = [await browser.open(), await browser.open()];
			for (const page of pages) await page.run(() => void lib);
			const at = Date.now() + 1500;
			for (const page of pages) await page.run(openTogether, { at, stored });
			for (const page of pages) await page.evaluate('opened');
			await new Promise((resolve) => setTimeout(resolve, 1500));
			const [first, second] = await Promise.all(pages.map((page) => page.evaluate('rows')));
			expect(first).toEqual([{ id: expect.any(Number), title: 'milk' }]);
			expect(second).toEqual(first);
		}
	);
});
