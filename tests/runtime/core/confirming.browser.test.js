// A missing entry is not an edit, and what `flush()` confirms is stored.
import { describe, expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.js';

const browser = useBrowser();
const { run } = browser;

describe.each([
	'BrowserLocalStorage',
	'BrowserCookieStorage',
	'BrowserIndexedDBStorage',
	'MemoryStorage'
])('on %s', (name) => {
	test('a write that finds no entry stores the variable whole', async () => {
		const result = await run(async (name) => {
			const storage = { ...lib[name], storageSubscribe: undefined };
			await storage.storageWrite('k', '{"name":"ann","role":"admin","teams":["red"]}');
			let v = $persist({ name: '', role: 'guest', teams: [] }, 'k', storage);
			await $persist.of(v).loaded;
			await storage.storageRemove('k');
			v = { name: 'ben', role: 'admin', teams: ['red', 'blue'] };
			await $persist.of(v).flush();
			return [JSON.stringify(v), await storage.storageRead('k')];
		}, name);
		expect(result).toEqual(Array(2).fill('{"name":"ben","role":"admin","teams":["red","blue"]}'));
	});

	test('flush stores a value whose entry has gone, even if it is unchanged', async () => {
		const stored = await run(async (name) => {
			const storage = { ...lib[name], storageSubscribe: undefined };
			await storage.storageWrite('k', '"token"');
			let v = $persist('', 'k', storage);
			await $persist.of(v).loaded;
			await storage.storageRemove('k');
			v = 'token';
			await $persist.of(v).flush();
			return storage.storageRead('k');
		}, name);
		expect(stored).toBe('"token"');
	});
});

describe.each([
	['a Set', '{ part: new Set() }', 'v.part.add(1)', 'v.part.size'],
	['a Map in a list', '[new Map()]', 'v[0].set(1, 1)', 'v[0].size'],
	['an object in a Map', 'new Map([[1, { n: 0 }]])', 'v.get(1).n++', 'v.get(1).n'],
	['a Date', '{ part: new Date(0) }', 'v.part.setTime(1)', '+v.part'],
	['bytes', '{ part: new Uint8Array(1) }', 'v.part[0]++', 'v.part[0]']
])('a change within %s', (_, initial, edit, reading) => {
	test.each([
		['flush', 'BrowserLocalStorage', '$persist'],
		['flush', 'BrowserIndexedDBStorage', '$persist.raw'],
		['closing', 'BrowserLocalStorage', '$persist.raw'],
		['closing', 'BrowserIndexedDBStorage', '$persist']
	])('is stored by %s, on %s with %s', async (moment, storage, rune) => {
		const visit = (body) =>
			run(`async () => {
				const v = ${rune}(${initial}, 'k', lib.buildOptions(lib.DevalueSerializer, lib.${storage}));
				window.kept = v;
				await $persist.of(v).flush();
				${body}
			}`);
		await visit(moment === 'flush' ? `${edit}; await $persist.of(v).flush();` : edit);
		if (moment === 'closing') await browser.page.reload();
		else browser.page = await browser.open();
		expect(await visit(`return ${reading};`)).toBe(1);
	});
});

describe('in development', () => {
	const warnings = () => browser.page.logs.filter((line) => line.startsWith('warning'));

	test('a part that reports no changes is named, with the cure', async () => {
		await run(async () => {
			const v = $persist({ deep: [{ tags: new Set() }] }, 'k', lib.DevalueSerializer);
			await $persist.of(v).flush();
		});
		await expect
			.poll(warnings)
			.toEqual([expect.stringMatching(/k\.deep\[0\]\.tags is a Set.*SvelteSet/)]);
	});

	test('a change that only flush has found is told once', async () => {
		await run(async () => {
			const v = $persist({ at: new Date(0) }, 'k');
			for (const time of [0, 1, 2]) {
				await lib.sleep();
				v.at.setTime(time);
				await $persist.of(v).flush();
			}
		});
		await expect
			.poll(warnings)
			.toEqual([expect.stringMatching(/k\.at was changed in place.*SvelteDate/)]);
	});

	test.each([
		['v.title = "mine"', 1],
		['v.tags.push("mine")', 0]
	])('%s before the storage has loaded gives %i warnings', async (edit, count) => {
		const stored = await run(`async () => {
			const slow = lib.slowStorage({ k: '{"title":"stored","tags":["stored"]}' });
			const v = $persist({ title: '', tags: [] }, 'k', slow.storage);
			${edit};
			await slow.drain();
			return slow.entries.k;
		}`);
		expect(stored).toContain('mine');
		expect(warnings()).toEqual(
			Array(count).fill(expect.stringContaining('before its storage had loaded'))
		);
	});
});

test.each([
	[
		[48, 2],
		[51, 7],
		[40, -3],
		[40, -3]
	],
	[
		[48, 2],
		[51, 2],
		[48, 9],
		[51, 9]
	],
	[
		[false, false, false],
		[true, false, false],
		[false, false, true],
		[true, false, true]
	],
	[
		[
			[0, 0],
			[0, 0]
		],
		[
			[1, 0],
			[0, 0]
		],
		[
			[0, 0],
			[0, 2]
		],
		[
			[1, 0],
			[0, 2]
		]
	],
	[
		[1, 2],
		[1, 2, 3],
		[1, 2, 4],
		[1, 2, 3, 4]
	]
])('%j, changed to %j and to %j, becomes %j', async (base, theirs, mine, merged) => {
	const stored = await run(
		async ([base, theirs, mine]) => {
			let v = $persist(base, 'k', { sync: false });
			localStorage.k = JSON.stringify(theirs);
			v = mine;
			await $persist.of(v).flush();
			return JSON.parse(localStorage.k);
		},
		[base, theirs, mine]
	);
	expect(stored).toEqual(merged);
});

test.each([{ omit: ['link'] }, { pick: ['n'] }])(
	'a cycle that %j leaves out does no harm',
	async (options) => {
		const stored = await run(async (options) => {
			const v = $persist({ n: 0, link: null }, 'k', options);
			await lib.sleep();
			v.n = 1;
			v.link = v;
			await $persist.of(v).flush();
			return localStorage.k;
		}, options);
		expect(stored).toBe('{"n":1}');
	}
);

test.each(['new File([], "a")', 'new Point()', '[new URL("http://a/")].concat(new WeakMap())'])(
	'%s, which would not open again, is refused, and the last good value stays',
	async (part) => {
		const result = await run(async (part) => {
			const v = $persist({ n: 1 }, 'k', { ...lib.MacfjaSerializer, onError() {} });
			const good = localStorage.k;
			v.part = lib.evaluate(part, lib);
			const code = await $persist
				.of(v)
				.flush()
				.catch((error) => error.code);
			return [code, localStorage.k === good];
		}, part);
		expect(result).toEqual(['unserializable', true]);
	}
);

test.each([{ omit: ['token'] }, { pick: ['name'] }])(
	'a field that %j newly leaves out is removed on load',
	async (options) => {
		const stored = await run(async (options) => {
			localStorage.k = '{"name":"ann","token":"secret"}';
			const v = $persist({ name: '', token: '' }, 'k', options);
			await lib.sleep();
			return [{ ...localStorage }, v.token];
		}, options);
		expect(stored).toEqual([{ k: '{"name":"ann"}' }, '']);
	}
);

test('a stored time in the future does not keep a value alive', async () => {
	const result = await run(async () => {
		localStorage.k = `~p1:0:${Date.now() + 365 * 864e5}:5`;
		let n = $persist(0, 'k', { ttl: 500 });
		const first = n;
		await lib.until(() => n === 0);
		return [first, localStorage.length];
	});
	expect(result).toEqual([5, 0]);
});
