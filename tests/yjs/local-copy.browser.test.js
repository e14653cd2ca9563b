// The document's copy on one device, with several tabs and no server.
import * as Y from 'yjs';
import { expect, test } from 'vitest';
import { fc } from '../support/arbitraries.js';
import { inEachBrowser } from '../support/engines/index.js';
import { runWithLater } from '../support/later-entries.js';

async function declare(options) {
	const { Y } = later;
	const doc = new Y.Doc();
	const persistence = new later.IndexeddbPersistence('user', doc);
	const storage = { ...fromYjs(doc, { persistence }), onError: lib.onError, ...options };
	const state = $persist({ theme: 'light', rows: [] }, 'state', storage);
	const handle = $persist.of(state);
	const text = doc.getText('note');
	Object.assign(window, { lib, Y, doc, persistence, state, handle, text });
	window.hear = (bytes) => Y.applyUpdate(doc, Uint8Array.from(bytes), 'network');
	window.shown = () => [state.theme, state.rows.map(({ id }) => id), text.toString()];
	window.onAnotherDevice = () => {
		const other = new Y.Doc();
		Y.applyUpdate(other, Y.encodeStateAsUpdate(doc));
		return $state.snapshot(later.readYjs(other, 'state'));
	};
	await handle.loaded;
}

inEachBrowser((browser) => {
	async function openTab(options, prepare) {
		const page = await browser.open();
		if (prepare) await page.evaluate(`(${prepare})()`);
		await runWithLater(page, declare, options);
		return page;
	}
	const shown = (page) => () => page.evaluate('shown()');
	const flushed = (page, edit) => page.evaluate(`${edit}; handle.flush()`);
	const failure = (page, edit) =>
		page.evaluate(`${edit}; handle.flush().catch((error) => error.code)`);

	test('what is confirmed stays, after another tab has left with a waiting edit', async () => {
		const [a, b] = [await openTab({ debounce: 5000 }), await openTab({ debounce: 5000 })];
		await flushed(a, `state.theme = 'dark'`);
		await b.evaluate(`state.rows.push({ id: 'b' })`);
		await b.evaluate(`addEventListener('pagehide', () => (localStorage.hasLeft = true))`);
		await b.goto('about:blank');
		await flushed(a, `state.theme = 'blue'; state.rows.push({ id: 'a' })`);
		await a.close();
		const next = await openTab();
		const [theme, ids] = await shown(next)();
		// Under load, Chromium may end a page before its `pagehide` has run. Only then may the waiting edit be lost.
		const isCutOff = !ids.includes('b') && !(await next.evaluate('localStorage.hasLeft'));
		expect([theme, ids.sort()]).toEqual(['blue', isCutOff ? ['a'] : ['a', 'b']]);
	});

	test('a tab follows one that writes other data, and hears of a device alone', async () => {
		const [a, b] = [await openTab(), await openTab()];
		await flushed(a, `state.theme = 'dark'`);
		const remote = new Y.Doc();
		remote.getText('note').insert(0, 'far');
		await a.evaluate(`hear([${Y.encodeStateAsUpdate(remote)}]); text.insert(3, '!')`);
		await flushed(a, `state.theme = 'blue'`);
		await expect.poll(shown(b)).toEqual(['blue', [], 'far!']);
	});

	test('a tab that has missed a message catches up at the next', async () => {
		const [a, b] = [await openTab(), await openTab()];
		await flushed(a, `state.theme = 'dark'`);
		await a.evaluate(
			'window.post = BroadcastChannel.prototype.postMessage; BroadcastChannel.prototype.postMessage = () => {}; 0'
		);
		await flushed(a, `state.rows.push({ id: 1 })`);
		await flushed(a, `BroadcastChannel.prototype.postMessage = post; state.theme = 'blue'`);
		await expect.poll(shown(b)).toEqual(['blue', [1], '']);
	});

	test.each([
		['is closed', 'persistence.db.close()'],
		[
			'is deleted',
			`new Promise((done) => (indexedDB.deleteDatabase('user').onsuccess = () => done()))`
		]
	])('when the copy %s, each `flush()` rejects, and the edits are sent', async (_, fault) => {
		const page = await openTab();
		await page.evaluate(fault);
		await page.evaluate(`window.sent = 0; void doc.on('update', () => sent++)`);
		for (const id of [1, 2])
			expect(await failure(page, `state.rows.push({ id: ${id} })`)).toBe('write_failed');
		expect(await failure(page, '')).toBe('write_failed');
		expect(await page.evaluate('[sent, onAnotherDevice().rows]')).toEqual([
			2,
			[{ id: 1 }, { id: 2 }]
		]);
	});

	test('a copy that does not open is reported, and sync goes on', async () => {
		const source = await openTab();
		await flushed(source, `state.theme = 'dark'`);
		const update = await source.evaluate('[...Y.encodeStateAsUpdate(doc)]');
		await source.close();
		const page = await openTab({}, () => {
			IDBFactory.prototype.open = () => {
				throw new DOMException('Denied', 'SecurityError');
			};
			// y-indexeddb leaves that rejection unhandled.
			addEventListener(
				'unhandledrejection',
				(event) => event.reason?.message === 'Denied' && event.preventDefault()
			);
		});
		await page.evaluate(`hear([${update}])`);
		await expect.poll(shown(page)).toEqual(['dark', [], '']);
		expect(await failure(page, 'state.rows.push({ id: 1 })')).toMatch(/failed|unavailable/);
		expect(await page.evaluate('onAnotherDevice()')).toEqual({ theme: 'dark', rows: [{ id: 1 }] });
		expect(await page.evaluate('lib.errors[0]')).toContain('read_failed');
	});

	test('100 keys that are edited in one tick write few records, and many records are folded', async () => {
		const counts = await runWithLater(await browser.open(), async () => {
			const doc = new later.Y.Doc();
			const persistence = new later.IndexeddbPersistence('user', doc);
			class Counter {
				constructor(key) {
					this.n = $persist(0, key, fromYjs(doc, { persistence }));
					this.handle = $persist.of(this.n);
				}
			}
			const counters = Array.from({ length: 100 }, (_, n) => new Counter(`k${n}`));
			await Promise.all(counters.map(({ handle }) => handle.loaded));
			const records = () =>
				new Promise((resolve) => {
					const request = persistence.db.transaction('updates').objectStore('updates').count();
					request.onsuccess = () => resolve(request.result);
				});
			for (const counter of counters) counter.n++;
			await Promise.all(counters.map(({ handle }) => handle.flush()));
			const first = await records();
			for (let n = 0; n < 620; n++) await (counters[0].n++, counters[0].handle.flush());
			return [first, await records()];
		});
		expect(counts.map((count) => count > 0 && count <= 300)).toEqual([true, true]);
	});

	const SEED = Number(process.env.SEED ?? 1);
	test.each([SEED, SEED + 1])(
		'in schedule %i, all tabs end with the whole document',
		async (seed) => {
			const KINDS = [
				'row',
				'row',
				'theme',
				'type',
				'hear',
				'hear',
				'deaf',
				'open',
				'close',
				'flush'
			];
			const steps = fc.sample(fc.tuple(fc.constantFrom(...KINDS), fc.nat(99)), {
				seed,
				numRuns: 50
			});
			const remote = new Y.Doc();
			const tabs = [await openTab(), await openTab()];
			const [ids, marks] = [[], []];
			for (const [n, [kind, x]] of steps.entries()) {
				const page = tabs[x % tabs.length];
				if (kind === 'row') await page.evaluate(`state.rows.push({ id: ${(ids.push(n), n)} })`);
				else if (kind === 'theme') await page.evaluate(`state.theme = 't${n}'`);
				else if (kind === 'type') await page.evaluate(`text.insert(0, '<${(marks.push(n), n)}>')`);
				else if (kind === 'flush') await flushed(page, '');
				else if (kind === 'open' && tabs.length < 3) tabs.push(await openTab());
				else if (kind === 'hear') {
					remote.getText('note').insert(0, `<${(marks.push(n), n)}>`);
					await page.evaluate(`hear([${Y.encodeStateAsUpdate(remote)}])`);
				} else if (kind === 'deaf') {
					// A tab that is frozen misses messages, which is as if this one sent none.
					await page.evaluate(`(async () => {
					const { postMessage } = BroadcastChannel.prototype;
					BroadcastChannel.prototype.postMessage = () => {};
					state.rows.push({ id: ${(ids.push(n), n)} });
					await handle.flush();
					BroadcastChannel.prototype.postMessage = postMessage;
				})()`);
				} else if (kind === 'close') {
					await flushed(page, '');
					await page.evaluate(`text.insert(0, '?'); state.theme = 'last'`);
					await tabs.splice(tabs.indexOf(page), 1)[0].close();
					if (!tabs.length) tabs.push(await openTab());
				}
			}
			for (const page of tabs) await flushed(page, `document.dispatchEvent(new Event('resume'))`);
			await expect
				.poll(
					async () =>
						new Set(await Promise.all(tabs.map((page) => page.evaluate('`${shown()}`')))).size
				)
				.toBe(1);
			const last = await shown(tabs[0])();
			await Promise.all(tabs.map((page) => flushed(page, '').then(() => page.close())));

			expect(await shown(await openTab())()).toEqual(last);
			const inOrder = (numbers) => numbers.map(Number).sort((a, b) => a - b);
			expect([inOrder(last[1]), inOrder(last[2].match(/\d+/g))]).toEqual([ids, marks]);
		}
	);
});
