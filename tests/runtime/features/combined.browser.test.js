// Inputs on which two features once went wrong together.
import { describe, expect, test } from 'vitest';
import { becomes, contents } from '../../support/boxes.js';
import { publish, useBrowser } from '../../support/browser.js';
import { runWithLater } from '../../support/later-entries.js';

const browser = useBrowser();
const { run } = browser;
const read = (code) => browser.page.evaluate(code);

describe('what a schema has made stays', () => {
	async function declare(storage) {
		const schema = (rows) => rows.map((row) => ({ ...row, due: new Date(row.due) }));
		const given = lib.evaluate(storage, lib);
		await given.storageWrite('k', '[{"id":1,"due":"2026-01-01T00:00:00.000Z"}]');
		const rows = $persist([], 'k', { ...given, schema });
		const handle = $persist.of(rows);
		rows.push({ id: 2, due: new Date(0) });
		Object.assign(window, { rows, handle, given });
		await handle.loaded;
	}
	const dates = 'rows.map(({ due }) => due instanceof Date)';

	test('through a push before the load', async () => {
		await run(declare, 'BrowserIndexedDBStorage');
		expect(await read(dates)).toEqual([true, true]);
	});

	test('through a merge', async () => {
		await run(declare, 'BrowserSessionStorage');
		await read(
			`given.storageWrite('k', '[{"id":3,"due":0}]'), rows.push({ id: 4, due: new Date() })`
		);
		await read('handle.flush()');
		expect(await read(dates)).toEqual([true, true]);
	});

	test('and an unsaved edit that it refuses is not dropped by a merge', async () => {
		const result = await run(async () => {
			const schema = (list) => (list.length < 3 ? list : undefined);
			const list = $persist([1], 'k', { schema, onError: lib.onError });
			localStorage.k = '[1,2]';
			list.push(3);
			await $persist.of(list).flush();
			return [list, lib.errors];
		});
		expect(result).toEqual([[1, 2, 3], []]);
	});
});

test('an undo brings an object back with its getter', async () => {
	const result = await run(async () => {
		const initial = {
			cart: {
				items: [1],
				get count() {
					return this.items.length;
				}
			}
		};
		const state = $persist(initial, 'k');
		const history = lib.createHistory($persist.of(state));
		state.cart = null;
		await lib.tick();
		history.undo();
		state.cart.items.push(2);
		return state.cart.count;
	});
	expect(result).toBe(2);
});

describe('a storage that is spread over another', () => {
	async function edit(options) {
		const items = {};
		const own = {
			storageRead: (key) => items[key],
			storageWrite: (key, text) => (items[key] = text)
		};
		const shared = lib.buildOptions(undefined, lib.BrowserIndexedDBStorage, { debounce: 1 });
		await shared.storageWrite('k', '1');
		let count = $persist(0, 'k', lib.evaluate(`(${options})`, { ...lib, own, shared }));
		const handle = $persist.of(count);
		await handle.loaded;
		count = 5;
		await handle.flush();
		await handle.reload();
		const seen = [count, await shared.storageRead('k')];
		await handle.reset();
		await handle.reload();
		return [...seen, count, await shared.storageRead('k')];
	}

	test.each([
		'BrowserSessionStorage',
		'BrowserLocalStorage',
		'BrowserCookieStorage',
		'MemoryStorage',
		'switchStorage(() => BrowserSessionStorage)',
		'fromUnstorage(createStorage())',
		'buildOptions(undefined, own)',
		'own'
	])('replaces it whole: %s', async (storage) => {
		expect(await run(edit, `{ ...shared, ...${storage} }`)).toEqual([5, '1', 0, '1']);
	});

	test('in the last argument of buildOptions gets a warning', async () => {
		const result = await run(edit, 'buildOptions(undefined, BrowserSessionStorage, shared)');
		expect(result).toEqual([5, '5', 0, undefined]);
		expect(browser.page.logs.join()).toContain('has a storage too');
	});

	test.each([['storageWrite'], ['storageRead', 'storageWrite']].map((names) => [names]))(
		'may only wrap %j of a built-in one',
		async (names) => {
			const result = await run(async (names) => {
				const options = { ...lib.BrowserLocalStorage };
				for (const name of names)
					options[name] = (...given) => lib.BrowserLocalStorage[name](...given);
				const list = $persist([1], 'k', options);
				const stored = localStorage.k;
				await $persist.of(list).reset();
				return [stored, localStorage.length];
			}, names);
			expect(result).toEqual(['[1]', 0]);
		}
	);
});

test.each([
	'(ids) => ids.map(async (id) => ({ id }))',
	'async (ids) => ids',
	'(ids) => ({ deep: new Map([[1, Promise.reject(ids)]]) })'
])('the step %s fails, and the text stays', async (step) => {
	const result = await run((step) => {
		localStorage.k = '[1,2]';
		const migrate = { 1: lib.evaluate(step, {}) };
		const list = $persist([], 'k', { version: 1, migrate, onError: lib.onError });
		return [list, lib.errors, localStorage.k];
	}, step);
	expect(result).toEqual([[], ['migration_failed'], '[1,2]']);
});

test.each([{ name_cn: '茶' }, { address_cn: 1 }, { text: '"ess_cn": #$@__' }])(
	'a row such as %j gets no backup',
	async (row) => {
		const keys = await run(async (row) => {
			localStorage.k = JSON.stringify([row]);
			const list = $persist([], 'k');
			list.push(1);
			await $persist.of(list).flush();
			return Object.keys(localStorage);
		}, row);
		expect(keys).toEqual(['k']);
	}
);

describe.each(['a function', 'a class'])('two storages from %s', (kind) => {
	async function declare({ kind, names }) {
		class Own {
			constructor(prefix) {
				this.prefix = prefix;
			}
			storageRead(key) {
				return localStorage.getItem(this.prefix + key);
			}
			storageWrite(key, text) {
				localStorage.setItem(this.prefix + key, text);
			}
			storageRemove(key) {
				localStorage.removeItem(this.prefix + key);
			}
			storageKeys() {
				return ['k'];
			}
		}
		const make = (prefix) => ({
			storageRead: (key) => localStorage.getItem(prefix + key),
			storageWrite: (key, text) => localStorage.setItem(prefix + key, text),
			storageRemove: (key) => localStorage.removeItem(prefix + key),
			storageKeys: () => ['k']
		});
		window.lib = lib;
		for (const name of names) {
			const storage = kind === 'a class' ? new Own(name) : make(name);
			const list = $persist([], 'k', lib.buildOptions(undefined, storage, { debounce: 60_000 }));
			window[name] = { list, storage, handle: $persist.of(list) };
		}
	}

	test.each([[['a', 'b']], [['b']]])(
		'resetAll of one spares the other, beside a tab with %j',
		async (names) => {
			const other = await browser.open();
			await read(`Object.assign(localStorage, { ak: '[1]', bk: '[1]' }), 0`);
			await run(declare, { kind, names: ['a', 'b'] });
			await other.run(declare, { kind, names });
			await other.evaluate('window.a?.list.push(2), b.list.push(2)');
			await read('lib.resetAll(a.storage)');
			await becomes(other, '[window.a?.list ?? [], b.list]', [[], [1, 2]]);
			expect(await read('({ ...localStorage })')).toEqual({ bk: '[1]' });
		}
	);
});

test.each(["{ omit: ['user.token'] }", "{ pick: ['user.name'] }"])(
	'with %s, an object that another tab has removed is gone',
	async (options) => {
		async function declare(options) {
			const initial = { user: { name: 'Ann', token: 'secret' } };
			const state = $persist(initial, 'k', lib.evaluate(`(${options})`, {}));
			window.state = state;
		}
		const other = await browser.open();
		for (const page of [browser.page, other]) await page.run(declare, options);
		await other.evaluate('state.user = undefined');
		await becomes(browser.page, 'state', {});
		await other.reload();
		await other.run(declare, options);
		await becomes(other, 'state', {});
	}
);

test.each(['{ key: "old" }', 'BrowserLocalStorage'])(
	'a cookie of another path loads without an error, with `from: %s`',
	async (from) => {
		const errors = await run(async (from) => {
			localStorage.k = '[1]';
			const cookie = lib.BrowserCookieStorageFactory({ path: '/elsewhere' });
			const options = { ...cookie, from: lib.evaluate(`(${from})`, lib), onError: lib.onError };
			const list = $persist([], 'k', options);
			await $persist.of(list).loaded;
			return lib.errors;
		}, from);
		expect([errors, (await contents(browser.page)).keys]).toEqual([[], ['k']]);
	}
);

test('a new declaration starts with an edit of the same tick', async () => {
	const result = await run(async () => {
		let a = $persist(0, 'k');
		a++;
		let b = $persist(0, 'k');
		b++;
		class Counter {
			state = $persist({ n: 0 }, 'object', { debounce: 1000 });
		}
		const counts = Array.from({ length: 10 }, () => ++new Counter().state.n);
		await lib.tick();
		return [a, b, localStorage.k, counts.at(-1)];
	});
	expect(result).toEqual([2, 2, '2', 10]);
});

test('a declaration does not look at those that were unmounted before it', async () => {
	await browser.page.mount(`<script>let count = $persist(0, 'k');</script>{count}`);
	const derefs = await run(() => {
		const { deref } = WeakRef.prototype;
		let count = 0;
		WeakRef.prototype.deref = function () {
			count++;
			return deref.call(this);
		};
		for (let n = 0; n < 500; n++) {
			const row = lib.mount(window.App, { target: document.body });
			lib.flushSync();
			lib.unmount(row);
		}
		WeakRef.prototype.deref = deref;
		return count;
	});
	expect(derefs).toBeLessThan(500 * 5);
});

test('an import replaces broken text, also with the value that the variable has', async () => {
	const result = await runWithLater(browser.page, async () => {
		const list = $persist([1], 'k', { onError() {} });
		const handles = [$persist.of(list)];
		const file = await later.exportValues(handles);
		localStorage.k = '{broken';
		await later.importValues(handles, file);
		return [{ ...localStorage }, handles[0].error ?? 'no error'];
	});
	expect(result).toEqual([{ k: '[1]', 'k.backup-1': '{broken' }, 'no error']);
});

test('an exported primitive that cannot take its stored value says what to export', async () => {
	const message = await run(
		async (url) => {
			await lib.BrowserIndexedDBStorage.storageWrite('k', 'true');
			await new Function(`return import('${url}')`)();
			await lib.until(() => window.message);
			return window.message;
		},
		publish(
			`import * as lib from './lib.js';
		const onError = ({ message }) => (window.message = message);
		export const flag = $persist(false, 'k', { ...lib.BrowserIndexedDBStorage, onError });`,
			'svelte.js'
		)
	);
	expect(message).toMatch(/^invalid .*Export an object/s);
	expect(message).not.toContain('schema');
});
