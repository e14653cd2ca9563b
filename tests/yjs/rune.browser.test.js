import { expect, test } from 'vitest';
import { useBrowser } from '../support/browser.js';
import { runWithLater } from '../support/later-entries.js';

const browser = useBrowser();
const run = (task, page = browser.page) => runWithLater(page, task);

async function openWithCopy() {
	const doc = new later.Y.Doc();
	const persistence = new later.IndexeddbPersistence('user', doc);
	const todos = $persist([], 'todos', { ...fromYjs(doc, { persistence }), onError: lib.onError });
	const handle = $persist.of(todos);
	const wasReady = handle.ready;
	Object.assign(window, { todos, handle, persistence, errors: lib.errors });
	await handle.loaded;
	return [wasReady, todos.map(({ id }) => id)];
}

test('with a local copy, `ready` waits for it, and a confirmed edit survives a reload', async () => {
	const { page } = browser;
	expect(await run(openWithCopy)).toEqual([false, []]);
	await page.evaluate('todos.push({ id: 1 }), handle.flush()');
	await page.reload();
	expect(await run(openWithCopy)).toEqual([false, [1]]);
});

test('`flush()` rejects while the copy takes nothing, and the edit is stored once it does', async () => {
	const { page } = browser;
	await run(openWithCopy);
	const code = await page.evaluate(() => {
		const { add } = IDBObjectStore.prototype;
		IDBObjectStore.prototype.add = () => {
			throw new DOMException('Full', 'QuotaExceededError');
		};
		window.todos.push({ id: 1 });
		return window.handle
			.flush()
			.catch((error) => ((IDBObjectStore.prototype.add = add), error.code));
	});
	expect(code).toBe('quota_exceeded');
	await page.evaluate('handle.flush()');
	await page.reload();
	expect(await run(openWithCopy)).toEqual([false, [1]]);
});

test('an edit enters the document when the page is left, also behind a write that is under way', async () => {
	await run(openWithCopy);
	const stored = await browser.run(async () => {
		const { todos, persistence } = window;
		todos.push({ id: 'first' });
		await lib.tick();
		todos.push({ id: 'last' });
		dispatchEvent(new Event('pagehide'));
		const text = persistence.doc.getArray('svelte-persist-rune:todos').toArray().join();
		await window.handle.flush();
		return [text.includes('last'), todos.map(({ id }) => id)];
	});
	expect(stored).toEqual([true, ['first', 'last']]);
});

test('tabs that are offline follow each other', async () => {
	const other = await browser.open();
	for (const page of [browser.page, other]) await run(openWithCopy, page);
	await browser.page.evaluate('todos.push({ id: 1 })');
	await expect.poll(() => other.evaluate('todos.length')).toBe(1);
});

test('one edit in 5,000 rows renders one row on the other device, and undo reaches it', async () => {
	const result = await run(async () => {
		const [here, there] = [new later.Y.Doc(), new later.Y.Doc()];
		here.on('update', (update) => later.Y.applyUpdate(there, update));
		const mine = $persist([], 'rows', fromYjs(here));
		const theirs = $persist([], 'rows', fromYjs(there));
		mine.push(...Array.from({ length: 5000 }, (_, id) => ({ id, done: false })));
		await lib.until(() => theirs.length);
		const history = lib.createHistory($persist.of(mine));
		let renders = 0;
		$effect.root(() => {
			for (let at = 0; at < 5000; at++) $effect(() => void (theirs[at].done, renders++));
		});
		await lib.sleep(50);
		renders = 0;
		mine[2500].done = true;
		await lib.until(() => theirs[2500].done);
		await lib.sleep(50);
		const once = renders;
		history.undo();
		await lib.until(() => !theirs[2500].done);
		return once;
	});
	expect(result).toBe(1);
});

test('dates, raw values, primitives, prefixes and two declarations of a key work', async () => {
	const result = await run(async () => {
		const [here, there] = [new later.Y.Doc(), new later.Y.Doc()];
		here.on('update', (update) => later.Y.applyUpdate(there, update));
		class Model {
			constructor(storage) {
				this.dated = $persist({ at: new Date(0) }, 'dated', storage);
				this.raw = $persist.raw({ list: [] }, 'raw', storage);
				this.count = $persist(0, 'count', lib.addPrefixStorage(storage, 'p:'));
			}
		}
		const [mine, twin, theirs] = [here, here, there].map((doc) => new Model(fromYjs(doc)));
		mine.dated.at = new Date(5);
		mine.count++;
		for (const item of ['a', 'b']) {
			mine.raw.list.push(item);
			mine.raw = { ...mine.raw };
			await lib.sleep();
		}
		return [twin, theirs].map(({ dated, raw, count }) => [dated.at.getTime(), raw.list, count]);
	});
	expect(result).toEqual(Array(2).fill([5, ['a', 'b'], 1]));
});

test('`from` moves a value in, and backs up a second one', async () => {
	const result = await run(async () => {
		const doc = new later.Y.Doc();
		const seen = [];
		for (const id of [1, 2]) {
			localStorage.k = JSON.stringify([{ id }]);
			const list = $persist([], 'k', { ...fromYjs(doc), from: lib.BrowserLocalStorage });
			await $persist.of(list).flush();
			seen.push([$state.snapshot(list), localStorage.length]);
		}
		return [seen, doc.getArray('svelte-persist-rune-backups:k').toArray()];
	});
	expect(result).toEqual([Array(2).fill([[{ id: 1 }], 0]), ['[{"id":2}]']]);
});

test('an import that fails in another storage changes nothing in the document', async () => {
	const result = await run(async () => {
		const doc = new later.Y.Doc();
		const memory = lib.MemoryStorageFactory();
		let isFull = false;
		const storageWrite = (key, text) => {
			if (isFull) throw new Error('Full');
			memory.storageWrite(key, text);
		};
		const rows = $persist([{ id: 1 }], 'rows', fromYjs(doc));
		const other = $persist({ n: 1 }, 'other', { ...memory, storageWrite, onError() {} });
		const handles = [$persist.of(rows), $persist.of(other)];
		const file = await later.exportValues(handles);
		rows[0] = { id: 2 };
		other.n++;
		await Promise.all(handles.map(({ flush }) => flush()));
		let updates = 0;
		doc.on('update', () => updates++);
		isFull = true;
		const { code } = await later.importValues(handles, file).catch((error) => error);
		return [code, updates, rows, other];
	});
	expect(result).toEqual(['write_failed', 0, [{ id: 2 }], { n: 2 }]);
});

test('an import mends a value that fails the schema', async () => {
	const result = await run(async () => {
		const doc = new later.Y.Doc();
		const schema = (pins) => (pins.length > 3 ? pins.tooMany() : pins);
		const open = (options) => {
			const copy = new later.Y.Doc();
			later.Y.applyUpdate(copy, later.Y.encodeStateAsUpdate(doc));
			copy.on('update', (update) => later.Y.applyUpdate(doc, update));
			const pins = $persist([], 'pins', { ...fromYjs(copy), onError() {}, ...options });
			return [pins, $persist.of(pins)];
		};
		const [pins, handle] = open();
		pins.push('a', 'b', 'c');
		const file = await later.exportValues([handle]);
		pins.push('d');
		await handle.flush();
		const [, refusing] = open({ schema });
		const before = refusing.error.code;
		await later.importValues([refusing], file);
		const [mended, last] = open({ schema });
		return [before, mended, last.error?.code];
	});
	expect(result).toEqual(['invalid', ['a', 'b', 'c'], undefined]);
});
