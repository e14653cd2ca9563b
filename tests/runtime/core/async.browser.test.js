import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.js';

const browser = useBrowser();
const { run } = browser;

test('an edit before the first read is merged, and nothing is written until then', async () => {
	const result = await run(async () => {
		const slow = lib.slowStorage({ k: '["stored"]' });
		const list = $persist([], 'k', slow.storage);
		const handle = $persist.of(list);
		list.push('early');
		await lib.sleep(10);
		const before = [handle.ready, handle.pending, slow.waiting.map(({ name }) => name)];
		await slow.drain();
		await handle.loaded;
		return [before, [handle.ready, handle.pending], list, slow.entries.k];
	});
	expect(result).toEqual([
		[false, true, ['read k']],
		[true, false],
		['stored', 'early'],
		'["stored","early"]'
	]);
});

test('a failed first read writes nothing, resolves loaded, and is tried again', async () => {
	const result = await run(async () => {
		const slow = lib.slowStorage({ k: '5' });
		let n = $persist(0, 'k', { ...slow.storage, onError: lib.onError });
		const handle = $persist.of(n);
		const { loaded } = handle;
		await slow.step(new Error('down'));
		await loaded;
		const failed = [
			n,
			handle.error.code,
			handle.error.key,
			handle.error.cause.message,
			handle.error instanceof lib.PersistError
		];
		await slow.step(new Error('down'));
		await slow.step();
		return [failed, n, handle.error, lib.errors, slow.log];
	});
	expect(result).toEqual([
		[0, 'read_failed', 'k', 'down', true],
		5,
		undefined,
		['read_failed'],
		Array(3).fill('read k')
	]);
});

test('writes stay in order and coalesce', async () => {
	const log = await run(async () => {
		const slow = lib.slowStorage({ k: '0' });
		let n = $persist(0, 'k', slow.storage);
		await slow.drain();
		n++;
		await slow.step();
		for (let i = 0; i < 5; i++) await (n++, lib.tick());
		await slow.drain();
		return slow.log.filter((name) => name.startsWith('write'));
	});
	expect(log).toEqual(['write k=1', 'write k=6']);
});

test('a superseded read, and a read for a former key, are dropped', async () => {
	const result = await run(async () => {
		const slow = lib.slowStorage({ a: '"a1"', b: '"b1"' });
		let key = $state('a');
		const value = $persist('', key, slow.storage);
		const seen = [];
		$effect.root(() => {
			$effect(() => void seen.push(value));
		});
		await lib.tick();
		key = 'b';
		await lib.tick();
		slow.entries.b = '"b2"';
		slow.notify();
		await slow.drain();
		return [seen, slow.entries];
	});
	expect(result).toEqual([['', 'b2'], { a: '"a1"', b: '"b2"' }]);
});

test('an edit for a former key is merged and saved there', async () => {
	const result = await run(async () => {
		const slow = lib.slowStorage({ a: '[1]', b: '[9]' });
		let key = $state('a');
		const list = $persist([], key, slow.storage);
		list.push(2);
		key = 'b';
		await slow.drain();
		return [list, slow.entries];
	});
	expect(result).toEqual([[9], { a: '[1,2]', b: '[9]' }]);
});

test('a failed write stays pending, and is retried with back-off, when online, and on a change', async () => {
	const { page } = browser;
	await page.clock.install();
	await page.clock.pauseAt(Date.now() + 60_000);
	await run(async () => {
		window.tries = [];
		const storageWrite = async () => {
			window.tries.push(Date.now());
			if (!window.up) throw new Error('down');
		};
		const state = $persist([], 'k', {
			storageRead: () => '[]',
			storageWrite,
			onError: lib.onError
		});
		Object.assign(window, { state, handle: $persist.of(state), errors: lib.errors });
		state.push(1);
		await lib.tick();
	});
	await page.clock.runFor(100_000);
	const tries = await page.evaluate('tries');
	expect(tries.slice(1).map((time, i) => time - tries[i])).toEqual([
		250, 500, 1000, 2000, 4000, 8000, 16000, 30000, 30000
	]);
	expect(await page.evaluate('[handle.pending, errors]')).toEqual([true, ['write_failed']]);
	expect(await page.evaluate('handle.flush().catch((error) => error.code)')).toBe('write_failed');

	await page.evaluate('tries.length = 0; state.push(2)');
	expect(await page.evaluate('tries.length')).toBe(1);
	await page.evaluate('up = true; dispatchEvent(new Event("online"))');
	expect(await page.evaluate('[handle.pending, handle.error]')).toEqual([false, undefined]);
});

test('a write that failed but landed is not taken for another tab', async () => {
	const stored = await run(async () => {
		const slow = lib.slowStorage({ k: '[]' });
		const list = $persist([], 'k', { ...slow.storage, onError() {} });
		await slow.drain();
		list.push('taken back');
		await slow.step();
		slow.entries.k = '["taken back"]';
		await slow.step(new Error('no answer'));
		list.pop();
		await slow.drain();
		return [list, slow.entries.k];
	});
	expect(stored).toEqual([[], '[]']);
});

test.each([
	[{ debounce: 100 }, ['k=8']],
	[{ throttle: 100 }, ['k=1', 'k=3', 'k=5', 'k=8']],
	[{ debounce: 60, throttle: 190 }, ['k=5', 'k=8']]
])('%j spaces the writes', async (options, expected) => {
	const { page } = browser;
	await page.clock.install();
	await page.clock.pauseAt(Date.now() + 60_000);
	await run((options) => {
		let n = $persist(0, 'k', { ...options, writeInitial: false });
		Object.assign(window, { bump: () => n++, writes: lib.writes });
	}, options);
	for (let i = 0; i < 8; i++) {
		await page.evaluate('bump()');
		await page.clock.runFor(40);
	}
	await page.clock.runFor(1000);
	expect(await page.evaluate('writes')).toEqual(expected);
});

test('unmounting and hiding the page save what waits', async () => {
	await browser.page.mount(`<script>
		import { onDestroy } from 'svelte';
		const options = { debounce: 60000, writeInitial: false };
		let own = $persist(0, 'own', options);
		const model = new (class { n = $persist(0, 'model', options); })();
		export const bump = () => { own++; model.n++; };
		onDestroy(() => (own += 10));
	</script>`);
	const result = await run(async () => {
		window.app.bump();
		await lib.tick();
		const early = lib.writes.length;
		document.dispatchEvent(new Event('visibilitychange'));
		const hidden = { ...localStorage };
		window.app.bump();
		lib.unmount(window.app);
		await lib.sleep();
		return [early, hidden, localStorage.model, +localStorage.own > 10];
	});
	expect(result).toEqual([0, { own: '1', model: '1' }, '2', true]);
});

test('the handle is reactive, and resets and reloads', async () => {
	const result = await run(async () => {
		let key = $state('a');
		let made = 0;
		const model = new (class {
			draft = $persist({ n: ++made }, key, { debounce: 60_000 });
		})();
		const handle = $persist.of(model.draft);
		const seen = [];
		$effect.root(() => {
			const status = $derived(`${handle.key} ${handle.pending}`);
			$effect(() => void seen.push(status));
		});
		await lib.sleep();
		const kept = model.draft;
		kept.n = 50;
		const atOnce = handle.pending;
		await lib.sleep();
		await handle.flush();
		await handle.reset();
		await lib.sleep();
		const afterReset = [model.draft.n, kept.n, localStorage.length];
		localStorage.a = '{"n":7}';
		await handle.reload();
		const reloaded = model.draft.n;
		key = 'b';
		await lib.sleep();
		return { seen, atOnce, afterReset, reloaded, same: handle === $persist.of(model.draft) };
	});
	expect(result).toEqual({
		seen: ['a false', 'a true', 'a false', 'b false'],
		atOnce: true,
		afterReset: [2, 50, 0],
		reloaded: 7,
		same: true
	});
});

test('a reset before the first read removes what is stored, and the next change is kept', async () => {
	const result = await run(async () => {
		const slow = lib.slowStorage({ k: '[1]' });
		const list = $persist([], 'k', slow.storage);
		$persist.of(list).reset();
		await slow.drain();
		const gone = { ...slow.entries };
		$persist.of(list).reset();
		list.push(2);
		await slow.drain();
		return [gone, slow.entries];
	});
	expect(result).toEqual([{}, { k: '[2]' }]);
});

test('$persist.of finds passed objects, and refuses anything else', async () => {
	const result = await run(() => {
		const prefs = $persist({ a: 1 }, 'prefs');
		const keyOf = (state) => $persist.of(state).key;
		const namespace = { prefs };
		try {
			return keyOf({});
		} catch (error) {
			return [keyOf(prefs), $persist.of(namespace.prefs).key, error.message];
		}
	});
	expect(result).toEqual(['prefs', 'prefs', expect.stringContaining('declared with `$persist`')]);
});
