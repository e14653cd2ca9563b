import { describe, expect, test } from 'vitest';
import { useBrowser } from '../support/browser.js';

const browser = useBrowser();
const { run } = browser;

describe('createHistory', () => {
	test('takes a tick as a step, up to its limit, and stores the result', async () => {
		const result = await run(async () => {
			let n = $persist(0, 'k');
			const history = lib.createHistory($persist.of(n), { limit: 2 });
			const flags = [];
			$effect.root(() => {
				$effect(() => void flags.push(`${history.canUndo} ${history.canRedo}`));
			});
			await lib.tick();
			for (let i = 0; i < 3; i++) await ((n += 1), (n += 9), lib.sleep());
			const values = [];
			for (const step of ['undo', 'undo', 'undo', 'redo']) {
				history[step]();
				await lib.sleep();
				values.push(`${n} ${localStorage.k}`);
			}
			n = 99;
			history.redo();
			await lib.sleep();
			history.clear();
			await lib.sleep();
			return [values, n, flags];
		});
		expect(result).toEqual([
			['20 20', '10 10', '10 10', '20 20'],
			99,
			[
				'false false',
				'true false',
				'true true',
				'false true',
				'true true',
				'true false',
				'false false'
			]
		]);
	});

	test("leaves another tab's change, and does not count it or loading as a step", async () => {
		await run(async () => {
			await lib.BrowserIndexedDBStorage.storageWrite('k', '[{"id":1,"a":0,"b":0},{"id":2}]');
			const rows = $persist([], 'k', lib.BrowserIndexedDBStorage);
			Object.assign(window, { rows, steps: lib.createHistory($persist.of(rows)) });
			await $persist.of(rows).loaded;
			await lib.sleep();
			window.afterLoad = window.steps.canUndo;
			rows[0].a = rows[0].b = 1;
			rows.pop();
			await $persist.of(rows).flush();
		});
		await (
			await browser.open()
		).run(() => lib.BrowserIndexedDBStorage.storageWrite('k', '[{"id":0},{"id":1,"a":1,"b":2}]'));
		await browser.page.waitForFunction('rows.length === 2');
		const step = (name) =>
			browser.page.evaluate(`steps.${name}(); [JSON.stringify(rows), steps.canUndo, afterLoad]`);
		expect(await step('undo')).toEqual(['[{"id":0},{"id":1,"a":0,"b":2},{"id":2}]', false, false]);
		expect(await step('redo')).toEqual(['[{"id":0},{"id":1,"a":1,"b":2}]', true, false]);
	});

	test('covers a SvelteSet, and starts over with a new key', async () => {
		const result = await run(async () => {
			let key = $state('a');
			const tags = $persist(new lib.SvelteSet(), key, lib.DevalueSerializer);
			const history = lib.createHistory($persist.of(tags));
			for (const tag of 'xy') await (tags.add(tag), lib.tick());
			history.undo();
			const undone = [...tags];
			key = 'b';
			await lib.tick();
			history.undo();
			history.redo();
			return [undone, [...tags]];
		});
		expect(result).toEqual([['x'], []]);
	});

	test("leaves a module's variable working when the component that used it has gone", async () => {
		await browser.page.mount(`<script module>
			import { createHistory } from 'svelte-persist-rune/history';
			const store = new (class { doc = $persist({ title: '' }, 'k'); })();
			const history = createHistory($persist.of(store.doc));
			Object.assign(window, { store, handle: $persist.of(store.doc) });
		</script>
		<script>
			import { onMount } from 'svelte';
			onMount(() => {
				store.doc = { title: 'opened' };
				history.clear();
			});
		</script>`);
		const stored = await run(async () => {
			await lib.unmount(window.app);
			window.store.doc.title = 'edited';
			await lib.sleep();
			return localStorage.k;
		});
		expect(stored).toBe('{"title":"edited"}');
	});

	test('shares the unchanged parts of its steps', async () => {
		const reads = await run(async () => {
			// A date is copied with `new`, so each live copy of the row shows as one instance.
			window.copies = [];
			class Stamp extends Date {
				constructor(time) {
					super(time);
					window.copies.push(new WeakRef(this));
				}
			}
			const state = $persist({ n: 0, row: { at: new Stamp(0) } }, 'k', lib.DevalueSerializer);
			Object.assign(window, { state, steps: lib.createHistory($persist.of(state)) });
			for (let i = 0; i < 20; i++) await (state.n++, lib.sleep());
			return window.copies.length;
		});
		await (await browser.context.newCDPSession(browser.page)).send('HeapProfiler.collectGarbage');
		expect(reads).toBeGreaterThan(20);
		// That of `initial`, that of the variable, and one for all the steps.
		expect(await browser.page.evaluate('copies.filter((copy) => copy.deref()).length')).toBe(3);
	});
});

test('persistStore keeps its methods, saves changes in place, and is in step with a rune', async () => {
	const result = await run(async () => {
		localStorage.k = '["stored"]';
		const { subscribe, set, update } = lib.writable([]);
		const add = (item) => update((list) => (list.push(item), list));
		const store = lib.persistStore({ subscribe, set, add }, 'k', {
			version: 1,
			migrate: { 1: (v) => v }
		});
		const rune = $persist([], 'k', { version: 1 });
		const first = [...lib.get(store)];
		await lib.tick();
		store.add('store');
		await lib.tick();
		rune.push('rune');
		await lib.tick();
		const joined = [lib.get(store), localStorage.k];
		await $persist.of(store).reset();
		return [first, joined, lib.get(store), rune];
	});
	expect(result).toEqual([
		['stored'],
		[['stored', 'store', 'rune'], '~p1:1:0:["stored","store","rune"]'],
		[],
		[]
	]);
});

test('persistStore follows other tabs while nothing but a subscription is left of it', async () => {
	await run(() => {
		lib.persistStore(lib.writable('light'), 'k').subscribe((theme) => (document.title = theme));
		return lib.sleep();
	});
	await (await browser.context.newCDPSession(browser.page)).send('HeapProfiler.collectGarbage');
	await (await browser.open()).evaluate(`localStorage.k = '"dark"'`);
	await expect.poll(() => browser.page.title()).toBe('dark');
});

describe('revalidate', () => {
	const COMPONENT = `<script>
		import { revalidate } from 'svelte-persist-rune/revalidate';
		let { options } = $props();
		let id = $state(1);
		export const requests = [];
		export const user = $persist({ name: '', note: '' }, 'user:' + id);
		const fetcher = (request) => new Promise((resolve, reject) => requests.push({ ...request, resolve, reject }));
		const start = () => revalidate($persist.of(user), fetcher, options);
		export const [query, twin] = [start(), start()];
		export const go = (next) => (id = next);
	</script>{user.name}|{user.note}|{query.loading}|{query.error?.message}|{!!query.updatedAt}`;
	const shows = (text) => expect.poll(() => browser.page.textContent('body')).toBe(text);
	const act = (code) =>
		browser.page.evaluate(`{ const { requests, user, query, go } = app; ${code} }`);

	test('shows what is stored, merges edits, and stays fresh across a reload', async () => {
		const options = { staleTime: 60_000, onFocus: true };
		await run(() => void (localStorage['user:1'] = '{"name":"stored","note":""}'));
		await browser.page.mount(COMPONENT, { options });
		await shows('stored||true||false');
		await act(
			'user.note = "mine"; query.refresh(); requests[0].resolve({ name: "fetched", note: "" })'
		);
		await shows('fetched|mine|false||true');
		expect(await act('requests.map(({ key }) => key)')).toEqual(['user:1']);

		await browser.page.reload();
		await browser.page.mount(COMPONENT, { options });
		await shows('fetched|mine|false||true');
		await act('dispatchEvent(new Event("focus"))');
		expect(await act('requests.length')).toBe(0);
		await act(
			'const now = Date.now(); Date.now = () => now + 60_000; dispatchEvent(new Event("focus"))'
		);
		await expect.poll(() => act('requests.length')).toBe(1);
	});

	test('keeps the value on a failure, and aborts for a new key and on unmount', async () => {
		await run(() => void (localStorage['user:1'] = '{"name":"stored","note":""}'));
		await browser.page.mount(COMPONENT);
		await shows('stored||true||false');
		await act('requests[0].reject(new Error("down"))');
		await shows('stored||false|down|false');
		await act('void query.refresh()');
		await act('go(2)');
		await act('requests[1].resolve({ name: "late" })');
		await shows('||true||false');
		await run(() => lib.unmount(window.app));
		expect(await act('requests.map(({ key, signal }) => key + signal.aborted)')).toEqual([
			'user:1false',
			'user:1true',
			'user:2true'
		]);
		expect(await browser.page.evaluate('JSON.stringify(localStorage)')).not.toContain('late');
	});

	describe.each([
		['', '{}'],
		[' while `enabled` is false', '{ enabled: () => false }']
	])("on a module's variable%s", (_, options) => {
		const SHARED = `<script module>
			import { revalidate } from 'svelte-persist-rune/revalidate';
			const user = $persist({ name: '' }, 'k', ${options});
			Object.assign(window, { handle: $persist.of(user), requests: 0 });
		</script>
		<script>
			const fetcher = () => ({ name: 'answer ' + ++window.requests });
			const query = revalidate(window.handle, fetcher, { staleTime: 60_000, onFocus: true });
		</script>{user.name}|{!!query.updatedAt}`;
		const requests = () => run(() => lib.sleep(100).then(() => window.requests));

		test('three mounts and a focus make one request', async () => {
			for (let mounts = 0; mounts < 3; mounts++) {
				if (mounts) await run(() => lib.unmount(window.app));
				await browser.page.mount(SHARED);
				await shows('answer 1|true');
			}
			await browser.page.evaluate('dispatchEvent(new Event("focus"))');
			expect(await requests()).toBe(1);
		});

		test('after a reset, a focus fetches again', async () => {
			await browser.page.mount(SHARED);
			await shows('answer 1|true');
			await browser.page.evaluate('handle.reset().then(() => dispatchEvent(new Event("focus")))');
			await shows('answer 2|true');
		});
	});

	test('outside a component, fetches when only the stamp is left', async () => {
		const result = await run(async () => {
			localStorage['k.updated'] = Date.now();
			let n = $persist(0, 'k');
			const query = lib.revalidate($persist.of(n), () => 5, { staleTime: 60_000 });
			await lib.until(() => n && query.updatedAt);
			return localStorage.k;
		});
		expect(result).toBe('5');
	});
});
