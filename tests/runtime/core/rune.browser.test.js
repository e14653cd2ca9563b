import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.js';

const browser = useBrowser();
const { run } = browser;

test('a component finds its value after a reload', async () => {
	const { page } = browser;
	const counter = `<script>let count = $persist(0, 'count');</script>
		<button onclick={() => count++}>{count}</button>`;
	await page.mount(counter);
	await page.click('button');
	await page.click('button');
	await page.reload();
	await page.mount(counter);
	expect(await page.textContent('button')).toBe('2');
	expect(page.logs).toEqual([]);
});

test('the changes of a tick are one write, and no change is none', async () => {
	const writes = await run(async () => {
		localStorage.k = '{ "list": [1] }';
		let state = $persist({ list: [] }, 'k');
		await lib.tick();
		for (let i = 2; i < 5; i++) state.list.push(i);
		await lib.tick();
		const afterTick = [...lib.writes];
		state = { list: [1, 2, 3, 4] };
		await lib.sleep(20);
		return [afterTick, lib.writes];
	});
	expect(writes).toEqual([['k={"list":[1,2,3,4]}'], ['k={"list":[1,2,3,4]}']]);
});

test('a change in the tick of the declaration, and one made by an effect, are stored', async () => {
	const result = await run(async () => {
		let n = $persist(0, 'n', { writeInitial: false });
		n = 1;
		await lib.tick();
		const first = localStorage.n;
		$effect.root(() => {
			$effect(() => void (n === 2 && (n = 3)));
		});
		n = 2;
		await lib.tick();
		return [first, lib.writes];
	});
	expect(result).toEqual(['1', ['n=1', 'n=3']]);
});

test.each([null, false, 0, ''])('%j is a value', async (value) => {
	const result = await run(async (value) => {
		let first = $persist('initial', 'k');
		first = value;
		await lib.tick();
		const second = $persist('initial', 'k');
		return [first, second];
	}, value);
	expect(result).toEqual([value, value]);
});

test('undefined removes the entry, also from a storage that cannot remove', async () => {
	const result = await run(async () => {
		const entries = {};
		const bare = { storageRead: (k) => entries[k], storageWrite: (k, t) => (entries[k] = t) };
		let a = $persist(1, 'k');
		let b = $persist(1, 'k', bare);
		a = b = undefined;
		await lib.tick();
		const again = $persist(7, 'k', { ...bare, writeInitial: false });
		return [a, b, localStorage.length, again];
	});
	expect(result).toEqual([undefined, undefined, 0, 7]);
});

test('initial is written, unless writeInitial is off', async () => {
	const [a, b, keys] = await run(() => {
		const a = $persist(crypto.randomUUID(), 'id');
		const b = $persist(crypto.randomUUID(), 'id');
		const quiet = $persist(1, 'quiet', { writeInitial: false });
		return [a, b, Object.keys(localStorage), quiet];
	});
	expect(a).toBe(b);
	expect(keys).toEqual(['id']);
});

test('raw state is stored on assignment only, and keeps unchanged parts', async () => {
	const result = await run(async () => {
		let raw = $persist.raw([{ id: 1 }], 'k');
		const other = $persist([], 'k');
		await lib.tick();
		const [row] = raw;
		const before = raw;
		other.push({ id: 2 });
		await lib.tick();
		const followed = [raw.length, raw[0] === row, before.length];
		raw.push({ id: 3 });
		await lib.tick();
		const mutated = localStorage.k;
		raw = [...raw];
		await lib.tick();
		return [followed, mutated, other.length];
	});
	expect(result).toEqual([[2, true, 1], '[{"id":1},{"id":2}]', 3]);
});

test('a new key saves under the old key, then loads the new one', async () => {
	const result = await run(async () => {
		localStorage['draft:b'] = '{"text":"B"}';
		let id = $state('a');
		let evaluated = 0;
		let draft = $persist({ text: `new ${id}` }, `draft:${id}`, (evaluated++, { debounce: 500 }));
		const seen = [];
		await lib.tick();
		$effect.root(() => {
			$effect(() => void seen.push(`${id}:${draft.text}`));
		});
		await lib.tick();
		draft = { text: 'A' };
		const old = draft;
		for (const next of ['b', 'c', 'a']) {
			id = next;
			await lib.tick();
		}
		return { seen, old: old.text, evaluated, stored: { ...localStorage } };
	});
	expect(result).toEqual({
		seen: ['a:new a', 'b:B', 'c:new c', 'a:A'],
		old: 'A',
		evaluated: 1,
		stored: { 'draft:a': '{"text":"A"}', 'draft:b': '{"text":"B"}', 'draft:c': '{"text":"new c"}' }
	});
});

test('a row of the former key cannot change the next key', async () => {
	const stored = await run(async () => {
		localStorage.a = localStorage.b = '[{"id":1,"done":false}]';
		let key = $state('a');
		const rows = $persist([], key);
		const [row] = rows;
		await lib.tick();
		key = 'b';
		await lib.tick();
		row.done = true;
		await lib.tick();
		return localStorage.b;
	});
	expect(stored).toBe('[{"id":1,"done":false}]');
});

test('a component that goes with its key stores nothing under the next one', async () => {
	const { page } = browser;
	await page.mount(`<script>
		let item = $state({ id: 1 });
		const open = (read) => { const note = $persist({ text: '' }, 'note:' + read().id); return note; };
		export const close = () => (item = null);
	</script>
	{#if item}<p {@attach () => void (window.note = open(() => item))}></p>{/if}`);
	const stored = await run(async () => {
		window.app.close();
		await lib.sleep(10);
		window.note.text = 'late';
		await lib.tick();
		return { ...localStorage };
	});
	expect(stored).toEqual({ 'note:1': '{"text":"late"}' });
});

test('state persists after its component has gone', async () => {
	await browser.page.mount(`<script>
		let late = $persist('', 'late');
		class Model { id = $state(1); n = $persist(0, 'model:' + this.id); }
		export const model = new Model();
		export const finish = () => (late = 'done');
	</script>`);
	const stored = await run(async () => {
		const { model, finish } = window.app;
		await lib.unmount(window.app);
		await lib.sleep();
		finish();
		model.n = 5;
		model.id = 2;
		await lib.tick();
		model.n++;
		await lib.tick();
		return { ...localStorage };
	});
	expect(stored).toEqual({ late: '"done"', 'model:1': '5', 'model:2': '1' });
});

test('declarations of one key are in step, and rendered, after a tick', async () => {
	await browser.page.mount(`<script>
		let a = $persist(0, 'k', { sync: false });
		const b = $persist(0, 'k', { sync: false });
		const elsewhere = $persist(0, 'k', { storageRead: () => null, storageWrite() {} });
		export const bump = () => a++;
	</script>{a} {b} {elsewhere}`);
	const result = await run(async () => {
		window.app.bump();
		await lib.tick();
		return [document.body.textContent, lib.writes];
	});
	expect(result).toEqual(['1 1 0', ['k=0', 'k=1']]);
});

test('declarations of one key that wait to write keep both edits', async () => {
	const result = await run(async () => {
		const a = $persist([], 'k', { debounce: 30 });
		const b = $persist([], 'k', { debounce: 30 });
		a.push(1);
		b.push(2);
		await lib.until(() => a.length + b.length === 4);
		return [a, b, JSON.parse(localStorage.k)];
	});
	expect(result).toEqual(Array(3).fill([1, 2]));
});

test('a declaration made in the tick of an edit starts with it', async () => {
	const result = await run(async () => {
		let first = $persist(0, 'k');
		await lib.tick();
		first = 1;
		const second = $persist(0, 'k');
		await lib.tick();
		return [first, second];
	});
	expect(result).toEqual([1, 1]);
});

test('a declaration in a derived works', async () => {
	await browser.page.mount(`<script>
		class Model { n = $persist(0, 'k'); }
		const twin = new Model();
		const model = $derived(new Model());
	</script><button onclick={() => model.n++}>{model.n} {twin.n}</button>`);
	await browser.page.click('button');
	expect(await browser.page.textContent('button')).toBe('1 1');
});

test('frozen defaults follow the storage and stay untouched', async () => {
	const result = await run(async () => {
		const defaults = Object.freeze({ inner: { n: 0 } });
		let a = $persist(defaults, 'k', { onError: lib.onError });
		const b = $persist({}, 'k');
		await lib.tick();
		b.inner.n = 1;
		await lib.tick();
		return [a.inner.n, defaults.inner.n, lib.errors];
	});
	expect(result).toEqual([1, 0, []]);
});

test.each(['Devalue', 'SuperJson', 'Macfja', 'NextJson'])(
	'SvelteMap, SvelteSet and SvelteDate come back, save and follow with %s',
	async (name) => {
		const result = await run(async (name) => {
			const { SvelteMap, SvelteSet, SvelteDate } = lib;
			const make = () => {
				const state = $persist(
					{ map: new SvelteMap(), set: new SvelteSet(), at: new SvelteDate(0) },
					'k',
					lib[`${name}Serializer`]
				);
				return state;
			};
			const first = make();
			await lib.tick();
			first.map.set('a', { n: 1 });
			await lib.tick();
			const second = make();
			const { set } = first;
			await lib.tick();
			second.set.add(2);
			second.at.setTime(5);
			await lib.tick();
			return [
				second.map instanceof SvelteMap && second.at instanceof SvelteDate && set === first.set,
				[...second.map],
				[...set],
				+first.at,
				lib.writes.length
			];
		}, name);
		expect(result).toEqual([true, [['a', { n: 1 }]], [2], 5, 3]);
	}
);

test('instances reach the serializer, and their state is watched', async () => {
	const result = await run(async () => {
		class Point {
			x = $state(0);
			constructor(x) {
				this.x = x;
			}
		}
		const options = lib.DevalueSerializerFactory({
			reducers: { Point: (value) => value instanceof Point && [value.x] },
			revivers: { Point: ([x]) => new Point(x) }
		});
		const a = $persist([new Point(1), new Point(2)], 'k', options);
		const b = $persist([], 'k', options);
		const untouched = b[0];
		await lib.tick();
		a[1].x = 9;
		await lib.tick();
		return [b[1] instanceof Point, b[1].x, b[0] === untouched];
	});
	expect(result).toEqual([true, 9, true]);
});

test('JSON warns of what it would change, with the path', async () => {
	await run(async () => {
		const a = $persist({ rows: [{ at: new Date() }] }, 'settings');
		const b = $persist({ n: 1 }, 'nan');
		const c = $persist({ at: new Date() }, 'omitted', { omit: ['at'] });
		b.n = NaN;
		await lib.tick();
		return [a, c].length;
	});
	expect(browser.page.logs).toEqual([
		expect.stringMatching(
			/^warning.*settings\.rows\[0\]\.at is an instance of Date.*ModelSerializer/
		),
		expect.stringMatching(/^warning.*nan\.n is NaN/)
	]);
});

test('afterMount keeps initial until the component has mounted', async () => {
	await run(() => void (localStorage.k = '"stored"'));
	await browser.page.mount(`<script>
		import { untrack } from 'svelte';
		let value = $persist('initial', 'k', { afterMount: true });
		const first = untrack(() => value);
	</script>{first} {value}`);
	expect(await browser.page.textContent('body')).toBe('initial stored');
});

test('bad keys and options are refused by name', async () => {
	const messages = await run(() =>
		[[undefined], ['k', { ttl: '1h' }], ['k', { version: 1.5 }], ['k', { storageRead() {} }]].map(
			([key, options]) => {
				try {
					const value = $persist(0, key, options);
					return value;
				} catch (error) {
					return error.message;
				}
			}
		)
	);
	expect(messages).toEqual(
		[/key .* string/, /ttl/, /version/, /storageWrite/].map((text) => expect.stringMatching(text))
	);
});

test('a module that was not compiled names the plugin', async () => {
	await run(() => {});
	await expect(browser.page.evaluate('$persist(0, "k")')).rejects.toThrow(
		'svelte-persist-rune/vite'
	);
});
