import { resetAll } from 'svelte-persist-rune';
import * as options from 'svelte-persist-rune/options';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import * as Y from 'yjs';
import { fromYjs } from '../../dist/yjs/index.js';
import { anyText, fc, json } from '../support/arbitraries.js';
import { Device, send, sync, useClock } from '../support/yjs-device.js';

const arrayOf = ({ doc }) => doc.getArray('svelte-persist-rune:k');
const ROWS = [1, 2, 3].map((id) => ({ id, text: '', done: false }));

describe.each(['in step', 'offline'])('two devices that began %s', (start) => {
	test.each([
		['edit two fields', { a: 0, b: 0 }, (v) => (v.a = 1), (v) => (v.b = 2), { a: 1, b: 2 }],
		['edit one field', { a: 0 }, (v) => (v.a = 1), (v) => (v.a = 2), { a: 2 }],
		['edit a pair', [1, 2], (v) => (v[0] = 10), (v) => (v[1] = 20), [10, 20]],
		['edit one number of a pair', [1, 2], (v) => (v[0] = 10), (v) => (v[0] = 20), [20, 2]],
		['shift a pair', [1, 2], [2, 3], [0, 1], [0, 1]],
		['each make a pair', null, [1, 2], [3, 4], [3, 4]],
		['add tags', ['a'], (v) => v.push('b', 'x'), (v) => v.push('c', 'x'), ['a', 'b', 'c', 'x']],
		['add a blank row', [], [{ t: '' }], [{ t: '' }], [{ t: '' }, { t: '' }]],
		[
			'edit a row without an id',
			[{ a: 0, b: 0 }],
			[{ a: 1, b: 0 }],
			[{ a: 0, b: 1 }],
			[{ a: 1, b: 1 }]
		],
		['make the same key', {}, { k: { a: 1 } }, { k: { b: 2 } }, { k: { a: 1, b: 2 } }],
		['reorder and remove ids', [1, 2, 3], [3, 1, 2], [1, 3], [3, 1]],
		[
			'move and edit a row',
			ROWS,
			(v) => v.push(v.shift()),
			(v) => (v[0].done = true),
			[ROWS[1], ROWS[2], { ...ROWS[0], done: true }]
		],
		['remove and edit a row', ROWS, (v) => v.shift(), (v) => (v[0].done = true), ROWS.slice(1)],
		['remove and move a row', ROWS, (v) => v.shift(), (v) => v.push(v.shift()), ROWS.slice(1)]
	])('%s', async (_, initial, first, second, expected) => {
		useClock();
		const [a, b] = [new Device(initial), new Device(initial)];
		if (start === 'in step') await a.flush().then(() => sync(a, b));
		expect(await sync(a.edit(first), b.edit(second))).toEqual([expected, expected]);
	});
});

test('rows go by `identify`', async () => {
	const rows = [
		{ sku: 'a', n: 1 },
		{ sku: 'b', n: 1 }
	];
	const [a, b] = [0, 1].map(() => new Device(rows, { identify: (row) => row.sku }));
	a.edit([
		{ sku: 'b', n: 2 },
		{ sku: 'a', n: 1 }
	]);
	b.edit((v) => (v[0].n = 5));
	expect((await sync(a, b))[1]).toEqual([
		{ sku: 'b', n: 2 },
		{ sku: 'a', n: 5 }
	]);
});

test("a new device's initial beats no edit, and brings back no default, also with ids of its own", async () => {
	useClock();
	const initial = (id) => ({ theme: 'light', rows: [{ id: 'fixed' }, { id }, { id: `${id}!` }] });
	const old = new Device(initial('old')).edit({ theme: 'dark', rows: [] });
	const [idle, busy] = [new Device(initial('idle')), new Device(initial('busy'))];
	await idle.flush();
	busy.edit((value) => (value.rows[1].text = 'mine'));
	const expected = { theme: 'dark', rows: [{ id: 'busy', text: 'mine' }] };
	expect(await sync(old, idle, busy)).toEqual([expected, expected, expected]);
});

test('one edit in 5,000 rows sends under 500 bytes, and rows that have gone leave little', () => {
	const device = new Device([]).edit(
		Array.from({ length: 5000 }, (_, id) => ({ id, text: 'row' }))
	);
	const sizes = [];
	device.doc.on('update', (update) => sizes.push(update.length));
	device.edit((v) => (v[2500].text = 'edited')).edit((v) => v.unshift({ id: 'new' }));
	device.edit((v) => v.splice(100, 1)).edit((v) => v.push(v.shift()));
	expect(sizes.map((size) => size < 500)).toEqual([true, true, true, true]);

	const churned = new Device([]);
	for (let id = 0; id < 1000; id++) churned.edit([{ id }]).edit([]);
	expect(Y.encodeStateAsUpdate(churned.doc).length).toBeLessThan(200);
});

test('reset() reaches every device, and keeps a row that was added offline', async () => {
	const [a, b, c] = [0, 1, 2].map(() => new Device([{ id: 0 }]));
	await sync(a.edit([{ id: 1 }]), b, c);
	await a.reset();
	expect(await sync(a, b)).toEqual([[{ id: 0 }], [{ id: 0 }]]);
	c.edit((v) => v.push({ id: 2 }));
	expect((await sync(a, b, c))[1]).toEqual([{ id: 0 }, { id: 2 }]);
});

describe('versions', () => {
	const migrate = { 1: (rows) => rows.map(({ id, text }) => ({ id, title: text, stars: 0 })) };
	const NEW = { version: 1, migrate };

	test("an old device's offline edits are migrated, and once it knows, it destroys nothing", async () => {
		const [old, fresh] = [new Device([]), new Device([], NEW)];
		await sync(old.edit([{ id: 1, text: 'a' }]), fresh);
		fresh.edit((v) => (v[0].stars = 5));
		old.edit([
			{ id: 1, text: 'b' },
			{ id: 2, text: 'c' }
		]);
		await sync(old, fresh);
		const expected = [
			{ id: 1, title: 'b', stars: 5 },
			{ id: 2, title: 'c', stars: 0 }
		];
		expect([fresh.value, old.errors]).toEqual([expected, ['newer_version']]);

		await expect(old.edit([]).flush()).rejects.toMatchObject({ code: 'newer_version' });
		await old.reset();
		await sync(old, fresh);
		expect(old.reopen([], NEW).value).toEqual(expected);
	});

	test('a step that makes up ids is refused', () => {
		const options = { version: 1, migrate: { 1: () => [{ id: Math.random() }] } };
		expect(new Device([]).edit(['a']).reopen([], options).errors).toEqual(['migration_failed']);
	});
});

test.each([
	['mergeDefaults', { mergeDefaults: true }],
	['a schema', { schema: ({ view }) => ({ view: { x: 0, y: 0, ...view } }) }]
])('what %s fills in beats no edit, and what it strips stays', async (_, given) => {
	const first = new Device({}).edit({ other: 1 });
	const [a, b] = [0, 1].map(() => first.reopen({ view: { x: 0, y: 0 } }, given));
	await sync(
		a.edit((v) => (v.view.x = 1)),
		b.edit((v) => (v.view.y = 2)),
		first
	);
	expect(first.value).toEqual({ other: 1, view: { x: 1, y: 2 } });
});

test('a value that fails the schema leaves the last good one, until it is mended', async () => {
	const schema = (value) => (value.n < 10 ? value : expect.unreachable());
	const [a, b] = [new Device({ n: 0, m: 0 }), new Device({ n: 0, m: 0 }, { schema })];
	await sync(a.edit({ n: 1, m: 0 }), b);
	await sync(a.edit({ n: 50, m: 0 }), b);
	expect([b.value, b.errors]).toEqual([{ n: 1, m: 0 }, ['invalid']]);
	expect(
		(
			await sync(
				a,
				b.edit((v) => (v.m = 1))
			)
		)[0]
	).toEqual({ n: 50, m: 1 });
	expect(
		(
			await sync(
				a.edit((v) => (v.n = 2)),
				b
			)
		)[1]
	).toEqual({ n: 2, m: 1 });
});

test('what `pick` leaves out never enters the document', async () => {
	const [a, b] = ['x', 'y'].map(
		(token) => new Device({ n: 0, token: `secret ${token}` }, { pick: ['n'] })
	);
	expect(
		(
			await sync(
				a.edit((v) => (v.n = 1)),
				b
			)
		)[1]
	).toEqual({ n: 1, token: 'secret y' });
	expect(arrayOf(a).toArray().join()).not.toContain('secret');
});

test.each([
	['a serializer', () => options.DevalueSerializer],
	['encryption', (storage) => options.addEncryptionStorage(storage, '0f'.repeat(16))],
	['compression', (storage) => options.addCompressionStorage(storage)],
	['a method of its own', () => ({ storageWrite() {} })],
	['ttl', () => ({ ttl: 5 })]
])('%s is refused', (_, make) => {
	const doc = new Y.Doc();
	expect(() => new Device([], make(fromYjs(doc)), doc)).toThrow(/fromYjs (merges|takes no)/);
});

test('resetAll is refused, and a destroyed document leaves no value behind', async () => {
	const device = new Device([]).edit(['mine']);
	await expect(resetAll(fromYjs(device.doc))).rejects.toThrow('every device');
	expect(device.reopen().value).toEqual(['mine']);
	device.doc.destroy();
	await Promise.resolve();
	expect(device.value).toEqual([]);
});

describe('a malformed document', () => {
	const item = (...fields) => `~y1:${JSON.stringify(fields)}`;
	const deep = JSON.parse('['.repeat(300) + ']'.repeat(300));

	test.each([
		[5],
		[NaN],
		[null],
		['text'],
		[new Y.Map()],
		[new Uint8Array(2)],
		['~y1:{'],
		['~y1:null'],
		[item('set', 0, 's', ['.__proto__'], 'a0', { polluted: 1 })],
		['~y1:["set",0,"s",[".a"],"a0",{"__proto__":{"polluted":1}}]'],
		['~y1:["set",0,"s",[".a"],"a0",1e999]'],
		[item('set', 0, 's', ['.a'], 'a0', deep)],
		[item('set', 0, 's', ['.a'], 'no position', 1)],
		[item('set', -1, 's', ['.a'], 'a0', 1)],
		[item('set', 0, 's', Array(300).fill('.a'), 'a0', 1)],
		[item('remove', 0, 's', [])],
		[item('constructor', 0, 's', ['.a'], 'a0', 1)]
	])('with %j keeps the last good value, and the next edit mends it', async (junk) => {
		const [a, b] = [new Device({ a: 0, b: 0 }), new Device({ a: 0, b: 0 })];
		await sync(a.edit({ a: 1, b: 0 }), b);
		a.entry.close();
		arrayOf(a).push([junk]);
		await send(a, b);
		expect([b.value, b.errors, {}.polluted]).toEqual([{ a: 1, b: 0 }, ['unreadable'], undefined]);
		await b.edit((v) => (v.b = 1)).flush();
		expect([b.reopen().value, b.entry.error]).toEqual([{ a: 1, b: 1 }, undefined]);
		expect(b.doc.getArray('svelte-persist-rune-backups:k').length).toBe(1);
	});

	test('of a later format is left alone', async () => {
		const device = new Device([]);
		arrayOf(device).push(['~y2:anything']);
		await expect(device.edit(['a']).flush()).rejects.toMatchObject({ code: 'newer_version' });
		expect(arrayOf(device).toArray()).toEqual(['~y2:anything']);
	});

	test('of any operations opens as a value or an error, and takes an edit', () => {
		const name = fc.oneof(fc.constantFrom('.a', '.constructor', '#1', '@0', '=1', ''), anyText);
		const operation = fc.tuple(
			fc.constantFrom('initial', 'set', 'remove', 'move'),
			fc.constant(0),
			fc.constantFrom('a', 'b'),
			fc.array(name, { maxLength: 3 }),
			fc.constantFrom('a0', 'a1', 'Zz', 'a0V', null),
			json
		);
		fc.assert(
			fc.property(fc.array(operation), json, (operations, value) => {
				const doc = new Y.Doc();
				arrayOf({ doc }).push(operations.map((fields) => item(...fields)));
				const device = new Device({ a: [] }, {}, doc).edit(value);
				expect(device.errors.filter((code) => code !== 'unreadable')).toEqual([]);
			})
		);
	});
});

test('the stored operations are pinned', async () => {
	const PINNED = [
		'~y1:["initial",0,"0mywpiww05",[],null,{"rows":[{"id":1},{"id":2},{"id":3}],"size":[1,2]}]',
		'~y1:["remove",0,"0mywpiww05",[".rows","#1"]]',
		'~y1:["move",0,"0mywpiww05",[".rows","#3"],"a0"]',
		'~y1:["set",0,"0mywpiww05",[".rows","#2",".done"],"a1",true]',
		'~y1:["set",0,"0mywpiww05",[".rows","=\\"x\\""],"a2","x"]',
		'~y1:["set",0,"0mywpiww05",[".size","@1"],"a1",5]'
	];
	const value = { rows: [{ id: 3 }, { id: 2, done: true }, 'x'], size: [1, 5] };
	const spy = vi.spyOn(Date, 'now').mockReturnValue(1.8e12);
	onTestFinished(() => spy.mockRestore());
	const doc = Object.assign(new Y.Doc(), { clientID: 5 });
	const initial = { rows: [{ id: 1 }, { id: 2 }, { id: 3 }], size: [1, 2] };
	const device = new Device(initial, {}, doc).edit(value);
	expect([arrayOf(device).toArray(), device.reopen({}).value]).toEqual([PINNED, value]);
});
