import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.js';

const browser = useBrowser();
const { run } = browser;

test('blocked storage leaves a working variable, and one console error', async () => {
	const result = await run(async () => {
		Object.defineProperty(window, 'localStorage', {
			get() {
				throw new DOMException('denied', 'SecurityError');
			}
		});
		let n = $persist(1, 'k');
		for (let i = 0; i < 3; i++) await (n++, lib.tick());
		return [n, $persist.of(n).error.code];
	});
	expect(result).toEqual([4, 'read_failed']);
	expect(browser.page.logs).toEqual([expect.stringContaining('read_failed for "k": denied')]);
});

test('a full localStorage keeps the old text, and takes the edit once there is room', async () => {
	const result = await run(async () => {
		let text = $persist('old', 'k', { onError: lib.onError });
		localStorage.filler = 'x'.repeat(5 * 2 ** 20 - 100);
		text = 'y'.repeat(200);
		await lib.tick();
		const full = [localStorage.k, $persist.of(text).pending, [...lib.errors]];
		delete localStorage.filler;
		await lib.until(() => localStorage.k.length === 202);
		return full;
	});
	expect(result).toEqual(['"old"', true, ['quota_exceeded']]);
});

test('a full IndexedDB is quota_exceeded', async () => {
	const client = await browser.context.newCDPSession(browser.page);
	const { origin } = new URL(browser.page.url());
	await client.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 100_000 });
	const code = await run(async () => {
		let text = $persist('', 'k', { ...lib.BrowserIndexedDBStorage, onError() {} });
		text = Array.from({ length: 50_000 }, () => crypto.randomUUID()).join();
		return $persist
			.of(text)
			.flush()
			.catch((error) => error.code);
	});
	expect(code).toBe('quota_exceeded');
});

test('a cookie over the limit is an error, and loading does not extend a cookie', async () => {
	const declare = async () => {
		const storage = lib.BrowserCookieStorageFactory({ maxAge: window.age ?? 100 });
		let text = $persist('a', 'k', { ...storage, onError: lib.onError });
		await lib.sleep(10);
		text = 'é'.repeat(700);
		await lib.tick();
		return [text.length, lib.errors];
	};
	expect(await run(declare)).toEqual([700, ['quota_exceeded']]);
	const before = await browser.context.cookies();
	await browser.page.reload();
	await browser.page.evaluate('window.age = 5000; document.cookie = "other=%E0%A4%A"');
	expect(await run(declare)).toEqual([700, ['quota_exceeded']]);
	expect(before).toMatchObject([{ value: '%22a%22', path: '/', sameSite: 'Strict' }]);
	expect(await browser.context.cookies()).toContainEqual(before[0]);
});

test('an unserializable value is reported, and the next good one is stored', async () => {
	const result = await run(async () => {
		const state = $persist({ n: 1 }, 'k', { onError: lib.onError });
		const stored = [];
		for (const n of [1n, state, 2]) {
			state.n = n;
			await lib.tick();
			stored.push(localStorage.k);
		}
		return [stored, lib.errors, $persist.of(state).error];
	});
	expect(result).toEqual([
		['{"n":1}', '{"n":1}', '{"n":2}'],
		['unserializable', 'unserializable'],
		undefined
	]);
});

test.each(['plain', 'a wrong key', 'beneath two wrappers', 'on IndexedDB'])(
	'unreadable text stays, and is backed up exactly before it is overwritten: %s',
	async (kind) => {
		const result = await run(async (kind) => {
			const bottom =
				kind === 'on IndexedDB' ? lib.BrowserIndexedDBStorage : lib.BrowserLocalStorage;
			const encrypted = (digit, inner = bottom) =>
				lib.addEncryptionStorage(inner, digit.repeat(32));
			const layered = lib.addCompressionStorage(encrypted('2', lib.addPrefixStorage(bottom, 'p:')));
			const [writer, storage, key] = {
				plain: [bottom, bottom, 'k'],
				'beneath two wrappers': [layered, layered, 'p:k']
			}[kind] ?? [encrypted('1'), encrypted('2'), 'k'];
			await writer.storageWrite('k', '{broken');
			const original = await bottom.storageRead(key);

			let n = $persist(1, 'k', { ...storage, onError: lib.onError });
			const handle = $persist.of(n);
			await handle.flush();
			const loaded = [n, (await bottom.storageRead(key)) === original, handle.error.code];
			n = 2;
			await handle.flush();
			const saved = [
				await storage.storageRead('k'),
				(await bottom.storageRead(`${key}.backup-1`)) === original,
				handle.error
			];
			await handle.reset();
			return [loaded, saved, (await bottom.storageRead(`${key}.backup-1`)) ?? 'gone', lib.errors];
		}, kind);
		expect(result).toEqual([
			[1, true, 'unreadable'],
			['2', true, undefined],
			'gone',
			['unreadable']
		]);
	}
);

test('without room for a backup nothing is overwritten', async () => {
	const result = await run(async () => {
		localStorage.k = `{${'x'.repeat(3 * 2 ** 20)}`;
		let n = $persist(1, 'k', { onError: lib.onError });
		n = 2;
		await lib.tick();
		return [n, localStorage.k.length, lib.errors];
	});
	expect(result).toEqual([2, 3 * 2 ** 20 + 1, ['unreadable', 'quota_exceeded']]);
});

test('three backups are kept: the first two and the latest', async () => {
	const stored = await run(async () => {
		let n = $persist(0, 'k', { onError() {} });
		for (const text of ['{a', '{a', '{b', '{c', '{d']) {
			localStorage.k = text;
			n++;
			await lib.tick();
		}
		return { ...localStorage };
	});
	expect(stored).toEqual({ k: '5', 'k.backup-1': '{a', 'k.backup-2': '{b', 'k.backup-3': '{d' });
});

test('text from hand-written code is read', async () => {
	const result = await run(() => {
		Object.assign(localStorage, { gone: 'undefined', theme: 'dark', empty: '', cut: '"da' });
		const { onError } = lib;
		const gone = $persist(1, 'gone', { onError });
		const theme = $persist('light', 'theme', lib.buildOptions());
		const empty = $persist('x', 'empty');
		const cut = $persist('light', 'cut', { onError });
		const number = $persist(0, 'theme', { onError });
		return [gone, theme, empty, cut, number, localStorage.theme, lib.errors];
	});
	expect(result).toEqual([1, 'dark', '', 'light', 0, 'dark', ['unreadable', 'unreadable']]);
});

test('migrations run step by step, and the result is stored once', async () => {
	const result = await run(async () => {
		localStorage.k = '"v0"';
		const migrate = { 1: (v) => `${v}>1`, 2: (v) => `${v}>2` };
		const first = $persist('', 'k', { version: 2, migrate });
		const second = $persist('', 'k', { version: 2, migrate });
		await lib.sleep();
		return [first, second, lib.writes];
	});
	expect(result).toEqual(['v0>1>2', 'v0>1>2', ['k=~p1:2:0:"v0>1>2"']]);
});

test('a missing or failing step leaves the stored text alone', async () => {
	const result = await run(async () => {
		localStorage.k = '1';
		const values = [{ 2: (v) => v }, { 1: (v) => v, 2: (v) => v.a.b }, { 1() {} }].map(
			(migrate) => {
				const value = $persist(0, 'k', { version: 2, migrate, onError: lib.onError });
				return value;
			}
		);
		await lib.sleep();
		return [values, localStorage.k, lib.errors];
	});
	expect(result).toEqual([[0, 0, 0], '1', Array(3).fill('migration_failed')]);
});

test.each(['~p1:3:0:5', '~p2:anything'])('%s is neither applied nor overwritten', async (text) => {
	const result = await run(async (text) => {
		let n = $persist(1, 'k', { version: 2, onError: lib.onError });
		await lib.tick();
		localStorage.k = text;
		n = 2;
		const code = await $persist
			.of(n)
			.flush()
			.catch((error) => error.code);
		return [n, code, { ...localStorage }, lib.errors];
	}, text);
	expect(result).toEqual([2, 'newer_version', { k: text }, ['newer_version']]);
});

test('mergeDefaults fills at any depth, and loading writes nothing', async () => {
	const result = await run(async () => {
		localStorage.k = '{"a":{"x":5},"list":[{}],"none":null}';
		const initial = () => ({ a: { x: 0, y: 0 }, list: [{ n: 1 }], none: { z: 0 }, b: 1 });
		const filled = $persist(initial(), 'k', { mergeDefaults: true });
		const bare = $persist(initial(), 'k');
		await lib.sleep();
		return [filled, bare.b, lib.writes];
	});
	expect(result).toEqual([{ a: { x: 5, y: 0 }, list: [{}], none: null, b: 1 }, undefined, []]);
});

test.each(['zod', 'valibot', 'function'])(
	'a %s schema guards loading and other tabs',
	async (kind) => {
		const other = await browser.open();
		const loaded = await run(async (kind) => {
			const [{ z }, v] = await lib.validators();
			const schema = {
				zod: z.object({ size: z.number() }),
				valibot: v.object({ size: v.number() }),
				function: (value) => ({ size: +value.size.toFixed() })
			}[kind];
			localStorage.k = '{"size":"big"}';
			window.errors = [];
			const state = $persist({ size: 1 }, 'k', {
				schema,
				onError: (e) => window.errors.push(e.message)
			});
			window.state = state;
			return state.size;
		}, kind);
		expect(loaded).toBe(1);
		await other.evaluate(`localStorage.k = '{"size":2}'`);
		await browser.page.waitForFunction('state.size === 2');
		await other.evaluate(`localStorage.k = '{"size":[]}'`);
		await browser.page.waitForFunction('errors.length === 2');
		const message = expect.stringMatching(/^invalid for "k": .*size/);
		expect(await browser.page.evaluate('[state.size, errors]')).toEqual([2, [message, message]]);
	}
);

test('ttl counts from the last change, on load and while the page is open', async () => {
	const { page } = browser;
	await page.clock.install({ time: 1000 });
	await page.clock.pauseAt(1_000_000);
	const loaded = await run(() => {
		Object.assign(localStorage, { old: '~p1:0:5:1', k: '~p1:0:999000:2', unstamped: '3' });
		const options = { ttl: 5000, writeInitial: false };
		const old = $persist(0, 'old', options);
		const unstamped = $persist(0, 'unstamped', options);
		let n = $persist(0, 'k', options);
		Object.assign(window, { read: () => n, bump: () => n++ });
		return [old, n, unstamped, { ...localStorage }];
	});
	expect(loaded).toEqual([0, 2, 3, { k: '~p1:0:999000:2', unstamped: '~p1:0:1000000:3' }]);
	await page.clock.runFor(3000);
	await page.evaluate('bump()');
	await page.clock.runFor(4999);
	expect(await page.evaluate('read()')).toBe(3);
	await page.clock.runFor(1);
	expect(await page.evaluate('[read(), localStorage.k]')).toEqual([0, undefined]);
});

test.each([{ omit: ['user.token', 'rows.open'] }, { pick: ['user.name', 'rows.id'] }])(
	'what %j leaves out is never stored, and survives an update',
	async (options) => {
		const result = await run(async (options) => {
			const state = $persist({ user: { name: 'a', token: 'initial' }, rows: [] }, 'k', options);
			state.rows.push({ id: 1, open: true });
			await lib.tick();
			state.user.token = 'secret';
			await lib.tick();
			localStorage.k = '{"user":{"name":"b","token":"planted"},"rows":[{"id":2},{"id":1}]}';
			await $persist.of(state).reload();
			await lib.tick();
			return [state, lib.writes];
		}, options);
		expect(result).toEqual([
			{ user: { name: 'b', token: 'secret' }, rows: [{ id: 2 }, { id: 1, open: true }] },
			['k={"user":{"name":"a"},"rows":[]}', 'k={"user":{"name":"a"},"rows":[{"id":1}]}']
		]);
	}
);

test('omit refuses to pass through an instance', async () => {
	const result = await run(() => {
		const user = new (class {
			token = 'secret';
		})();
		const state = $persist({ user }, 'k', { omit: ['user.token'], onError: lib.onError });
		return [state.user.token, localStorage.length, lib.errors];
	});
	expect(result).toEqual(['secret', 0, ['unserializable']]);
});

test.each(['Json', 'Devalue', 'SuperJson', 'ESSerializer', 'Macfja', 'NextJson'])(
	'no text pollutes a prototype or overflows the stack with %s',
	async (name) => {
		const result = await run(async (name) => {
			const evil =
				'{"__proto__":{"bad":1},"constructor":{"prototype":{"bad":1}},"a":{"__proto__":{"bad":1}}}';
			const texts = [
				evil,
				`{"json":${evil},"meta":{"referentialEqualities":{"a":["__proto__.bad"]}}}`,
				`{"json":${evil}}`,
				'[{"__proto__":1},{"bad":2},1]'
			];
			const options = { ...lib[`${name}Serializer`], mergeDefaults: true, onError: lib.onError };
			const inherited = [];
			for (const [i, text] of texts.entries()) {
				const state = $persist({ a: {} }, `k${i}`, options);
				state.a.edit = 1;
				localStorage[`k${i}`] = text;
				await lib.tick();
				const loaded = $persist({ a: {} }, `k${i}`, options);
				inherited.push({}.bad, state.bad, state.a?.bad, loaded.bad, Object.assign({}, loaded).bad);
			}
			lib.errors.length = 0;
			localStorage.deep = '['.repeat(100_000) + ']'.repeat(100_000);
			const deep = $persist([], 'deep', options);
			return [inherited.filter(Boolean), deep.length, lib.errors];
		}, name);
		expect(result).toEqual([[], 0, ['unreadable']]);
	}
);

test('256 levels are stored, merged and applied, and 257 are refused', async () => {
	const result = await run(async () => {
		const nest = (depth, leaf) => (depth ? { a: nest(depth - 1, leaf) } : leaf);
		let a = $persist(nest(256, 0), 'k', { onError: lib.onError });
		let b = $persist(null, 'k', { onError: lib.onError });
		await lib.tick();
		a = nest(256, 1);
		b = { ...b, extra: true };
		await lib.sleep();
		const joined = JSON.stringify(a) === JSON.stringify({ ...nest(256, 1), extra: true });
		a = nest(257, 1);
		await lib.tick();
		localStorage.deep = JSON.stringify(nest(257, 1));
		const deep = $persist(0, 'deep', { onError: lib.onError });
		return [joined, deep, lib.errors];
	});
	expect(result).toEqual([true, 0, ['unserializable', 'unreadable']]);
});

test('an object in IndexedDB that JSON cannot hold is reported and left alone', async () => {
	const result = await run(async () => {
		const storage = lib.BrowserIndexedDBStorage;
		await storage.storageWrite('k', { foreign: /x/ });
		let n = $persist(1, 'k', { ...storage, onError() {} });
		n = 2;
		const code = await $persist
			.of(n)
			.flush()
			.catch((error) => error.code);
		return [code, `${(await storage.storageRead('k')).foreign}`];
	});
	expect(result).toEqual(['unreadable', '/x/']);
});
