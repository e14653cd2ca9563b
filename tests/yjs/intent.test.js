// What two devices meant, when they edit apart and then meet.
import { describe, expect, test, vi } from 'vitest';
import * as Y from 'yjs';
import { readYjs } from '../../dist/yjs/index.js';
import { Device, send, sync, textOf, useClock } from '../support/yjs-device.js';

const card = (id, title = 'old') => ({ id, title, tags: [] });
const BOARD = { todo: [card(1), card(2)], doing: [], done: [] };
const sizeOf = ({ doc }) => Y.encodeStateAsUpdate(doc).length;
const day = (change) => (v) => Object.assign((v.mon ??= { water: 0, steps: 0 }), change);

const MEETINGS = [
	['make one entry', {}, day({ water: 3 }), day({ steps: 900 }), { mon: { water: 3, steps: 900 } }],
	[
		'make one row',
		[],
		[{ id: 'mon', note: 'rain', done: false }],
		[{ id: 'mon', note: '', done: true }],
		[{ id: 'mon', note: 'rain', done: true }]
	],
	[
		'make one entry with a nested default',
		{},
		{ k: { goals: { a: 1, b: 0 }, at: null } },
		{ k: { goals: { a: 0, b: 2 }, at: 5 } },
		{ k: { goals: { a: 1, b: 2 }, at: 5 } }
	],
	[
		'replace an object and edit the former',
		{ draft: { id: 1, body: '' } },
		{ draft: { id: 2, body: '' } },
		(v) => (v.draft.body = 'of 1'),
		{ draft: { id: 2, body: '' } }
	],
	[
		'replace the root and edit deep in the former',
		{ id: 1, meta: { tags: [] } },
		{ id: 2, meta: { tags: [] } },
		(v) => v.meta.tags.push('of 1'),
		{ id: 2, meta: { tags: [] } }
	],
	[
		'move a card to another list and rename it',
		BOARD,
		(v) => v.done.push(v.todo.pop()),
		(v) => (v.todo[1].title = 'new'),
		{ todo: [card(1)], doing: [], done: [card(2, 'new')] }
	],
	[
		'move a card twice and tag it',
		BOARD,
		[(v) => v.doing.push(v.todo.pop()), (v) => v.done.push(v.doing.pop())],
		(v) => v.todo[1].tags.push('t'),
		{ todo: [card(1)], doing: [], done: [{ ...card(2), tags: ['t'] }] }
	],
	[
		'move a card away and back, and rename it',
		BOARD,
		[(v) => v.done.push(v.todo.pop()), (v) => v.todo.push(v.done.pop())],
		(v) => (v.todo[1].title = 'new'),
		{ todo: [card(1), card(2, 'new')], doing: [], done: [] }
	],
	[
		'move a card to one list',
		BOARD,
		(v) => v.done.push(v.todo.pop()),
		(v) => v.done.push(v.todo.pop()),
		{ todo: [card(1)], doing: [], done: [card(2)] }
	],
	[
		'move a card between columns and edit both',
		[
			{ id: 'a', cards: [card(1)] },
			{ id: 'b', cards: [] }
		],
		(v) => (v[1].cards.push(v[0].cards.pop()), v.reverse()),
		(v) => Object.assign(v[0].cards[0], { title: 'new', tags: ['t'] }),
		[
			{ id: 'b', cards: [{ ...card(1, 'new'), tags: ['t'] }] },
			{ id: 'a', cards: [] }
		]
	],
	[
		'move a card into a new column, and drop the old one',
		[{ id: 'a', cards: [card(1)] }],
		(v) => v.push({ id: 'b', cards: [v.pop().cards[0]] }),
		(v) => (v[0].cards[0].title = 'new'),
		[{ id: 'b', cards: [card(1, 'new')] }]
	],
	[
		'indent a node and rename it',
		[
			{ id: 1, children: [] },
			{ id: 2, children: [card(3)] }
		],
		(v) => v[0].children.push(v.pop()),
		(v) => (v[1].children[0].title = 'new'),
		[{ id: 1, children: [{ id: 2, children: [card(3, 'new')] }] }]
	],
	[
		'move a card to a list that is new, and rename it',
		{ todo: [card(1)] },
		(v) => (v.done = [v.todo.pop()]),
		(v) => (v.todo[0].title = 'new'),
		{ todo: [], done: [card(1, 'new')] }
	],
	[
		'answer two questions',
		['', '', '', ''],
		(v) => (v[0] = 'yes'),
		(v) => (v[2] = 'yes'),
		['yes', '', 'yes', '']
	],
	[
		'tick two boxes',
		[false, false, false],
		[true, false, false],
		[false, false, true],
		[true, false, true]
	],
	['shift a window and remove from it', [3, 7, 9], [7, 9, 11], [3, 9], [9, 11]],
	['shift names and remove one', ['a', 'b', 'c'], ['b', 'c', 'd'], ['a', 'c'], ['c', 'd']],
	['replace a number and remove another', [3, 7, 9], [3, 7, 12], [7, 9], [7, 12]],
	['replace a name and remove another', ['a', 'b', 'c'], ['a', 'x', 'c'], ['a', 'b'], ['a', 'x']]
];

describe.each(['as `initial`', 'as an edit'])('from a value that began %s', (start) => {
	describe.each([0, 1])('with device %i first', (first) => {
		test.each(MEETINGS)('two devices %s', async (_, initial, one, other, expected) => {
			useClock();
			const devices = [0, 1].map(() => new Device(start === 'as an edit' ? null : initial));
			await devices[0].edit(initial).flush();
			await sync(...devices);
			for (const at of [first, 1 - first]) {
				const change = [one, other][at];
				for (const step of typeof change[0] === 'function' ? change : [change])
					devices[at].edit(step);
			}
			const values = [...(await sync(...devices)), devices[0].reopen().value];
			expect(values).toEqual(Array(3).fill(expected));
		});
	});
});

test('a card that two devices move to different lists is in the later one, with both edits', async () => {
	useClock();
	const [a, b] = [new Device(BOARD), new Device(BOARD)];
	a.edit((v) => v.doing.push(v.todo.pop())).edit((v) => v.doing[0].tags.push('t'));
	b.edit((v) => v.done.push(v.todo.pop())).edit((v) => (v.done[0].title = 'new'));
	const expected = { todo: [card(1)], doing: [], done: [{ ...card(2, 'new'), tags: ['t'] }] };
	expect(await sync(a, b)).toEqual([expected, expected]);
	await sync(
		a.edit((v) => v.done.pop()),
		b
	);
	expect(b.value).toEqual({ ...expected, done: [] });
});

test('a card that one device moves back, and another moves on, is there once', async () => {
	useClock();
	const [a, b] = [new Device(BOARD), new Device(BOARD)];
	await sync(
		a.edit((v) => v.doing.push(v.todo.pop())),
		b
	);
	a.edit((v) => v.todo.push(v.doing.pop()));
	b.edit((v) => v.done.push(v.doing.pop()));
	expect((await sync(a, b))[0]).toEqual({ todo: [card(1)], doing: [], done: [card(2)] });
	expect(a.edit((v) => v.done.pop()).reopen().value.todo).toEqual([card(1)]);
});

describe('a merge that fails the schema', () => {
	const schema = (value) => (value.pins.length <= 3 ? value : expect.unreachable('too many'));
	const INITIAL = { name: '', pins: [] };

	async function meet() {
		const [a, b] = [0, 1].map(() => new Device(INITIAL, { schema }));
		await sync(a.edit({ name: 'Ann', pins: ['a', 'b'] }), b);
		await sync(
			a.edit((v) => v.pins.push('c')),
			b.edit((v) => v.pins.push('d'))
		);
		return [a, b, a.reopen(INITIAL, { schema })];
	}

	test('leaves the good parts, also after a reload', async () => {
		for (const { value, errors } of await meet()) {
			expect([value.name, value.pins.length, errors]).toEqual(['Ann', 3, ['invalid']]);
		}
	});

	test.each([0, 2])('is mended by an assignment on device %i', async (at) => {
		const devices = await meet();
		const valid = { name: 'Ann', pins: ['a', 'x', 'y'] };
		await devices[at].edit(valid).flush();
		await sync(...devices);
		devices.push(devices[1].reopen(INITIAL, { schema }));
		for (const { value, entry } of devices)
			expect([value, entry.error]).toEqual([valid, undefined]);
	});

	test('keeps an edit of a good part', async () => {
		const [a] = await meet();
		await a.edit((v) => (v.name = 'Anna')).flush();
		expect(a.reopen(INITIAL, { schema }).value).toEqual(a.value);
		expect(a.value.name).toBe('Anna');
	});

	test('is backed up when an assignment replaces it, until a reset', async () => {
		const [a] = await meet();
		await a.edit({ name: 'Ann', pins: ['x', 'y', 'z'] }).flush();
		const backups = a.doc.getArray('svelte-persist-rune-backups:k');
		expect(backups.map((text) => JSON.parse(text).pins.length)).toEqual([4]);
		await a.reset();
		expect(textOf(a)).not.toContain('Ann');
	});

	test('is mended by a reset', async () => {
		const [a, b] = await meet();
		await a.reset();
		expect([await sync(a, b), b.entry.error]).toEqual([[INITIAL, INITIAL], undefined]);
	});
});

describe('versions', () => {
	test.each([
		['the clock', () => Math.floor(Date.now() / 1000)],
		['a number that is drawn once', () => globalThis.drawn]
	])('a step that takes ids from %s is found out after a reload', async (_, idOf) => {
		const clock = useClock();
		vi.stubGlobal('drawn', 1);
		const step = (texts) => texts.map((text) => ({ id: `${idOf()}${text}`, text }));
		const options = { version: 1, migrate: { 1: step } };
		const device = new Device([]).edit(['a', 'b']).reopen([], options);
		await device.edit((v) => v.shift()).flush();
		clock.now += 5000;
		vi.stubGlobal('drawn', 2);
		expect(device.reopen([], options).errors).toEqual(['migration_failed']);
		vi.unstubAllGlobals();
	});

	test.each([[[]], [[{ id: 0, text: 'default' }]]])(
		'a row that an older device adds stays through a reset, from %j',
		async (initial) => {
			const step = (rows) => rows.map(({ id, text }) => ({ id, title: text }));
			const options = { version: 1, migrate: { 1: step } };
			const [old, fresh] = [new Device(initial), new Device(step(initial), options)];
			await sync(
				old.edit((v) => v.push({ id: 1, text: 'a' })),
				fresh
			);
			await fresh.reset();
			await send(
				old.edit((v) => v.push({ id: 2, text: 'b' })),
				fresh
			);
			expect(fresh.value).toEqual([...step(initial), { id: 2, title: 'b' }]);
		}
	);

	test('development warns of ids that a step makes from the index', () => {
		const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
		const migrate = { 1: (texts) => texts.map((text, id) => ({ id, text })) };
		new Device([]).edit(['a', 'b']).reopen([], { version: 1, migrate });
		expect(warn).toHaveBeenCalledWith(expect.stringContaining('ids from the index'));
		warn.mockRestore();
	});
});

describe('what a user erases leaves the document', () => {
	const rows = Array.from({ length: 2000 }, (_, id) => ({ id, text: `secret ${id}` }));

	test.each([
		['rows that were assigned over null', null, rows, []],
		['rows of a new field', {}, { a: { rows } }, { a: { rows: [] } }],
		['one row', null, [rows[0], { id: 'x' }], [{ id: 'x' }]],
		['a text that was overwritten', null, { a: { b: 'secret' } }, { a: { b: '' } }],
		['strings', null, rows.map(({ text }) => text), []],
		['the keys of a record', null, Object.fromEntries(rows.map(({ text }) => [text, 0])), {}]
	])('%s', (_, initial, full, erased) => {
		const device = new Device(initial).edit(full).edit(erased);
		expect([textOf(device).includes('secret'), device.reopen().value]).toEqual([false, erased]);
		expect(sizeOf(device)).toBeLessThan(5000);
	});

	test('a card that was moved, and edited on another device', async () => {
		const [a, b] = [0, 1].map(() => new Device({ todo: [], done: [] }));
		await sync(
			a.edit((v) => v.todo.push(card(1, 'secret'))),
			b
		);
		a.edit((v) => v.done.push(v.todo.pop()));
		await sync(
			a,
			b.edit((v) => v.todo[0].tags.push('secret'))
		);
		expect(textOf(a.edit((v) => v.done.pop()))).not.toContain('secret');
	});
});

test('positions stay short, however many rows go in below a pinned one', () => {
	const device = new Device([{ id: 'pinned' }]);
	for (let id = 0; id < 12_500; id++) {
		device.edit((v) => (v.splice(1, 0, { id }), v.length > 20 && v.pop()));
	}
	expect([device.reopen().value, device.errors]).toEqual([device.value, []]);
	expect(textOf(device).length).toBeLessThan(5000);
});

test('a value that no device could read is refused, and nothing is written', async () => {
	const device = new Device({}).edit({ a: 1 });
	const before = textOf(device);
	const deep = JSON.parse('{"a":'.repeat(300) + 1 + '}'.repeat(300));
	await expect(device.edit(deep).flush()).rejects.toMatchObject({ code: 'unserializable' });
	expect(textOf(device)).toBe(before);
});

describe('readYjs', () => {
	test('gives what a variable with those options would have, and changes nothing', () => {
		const device = new Device([]).edit([{ id: 1, text: 'a' }]);
		const before = textOf(device);
		const migrate = { 1: (rows) => rows.map(({ id, text }) => ({ id, title: text })) };
		const schema = (rows) => rows.map((row) => ({ stars: 0, ...row }));
		expect([
			readYjs(device.doc, 'k'),
			readYjs(device.doc, 'k', { version: 1, migrate, schema }),
			readYjs(device.doc, 'other'),
			textOf(device)
		]).toEqual([device.value, [{ id: 1, title: 'a', stars: 0 }], undefined, before]);
	});

	test('names the cause of a value that cannot be used', () => {
		const { doc } = new Device([], { version: 2 }).edit([1]);
		const codeOf = (options) => expect(() => readYjs(doc, 'k', options));
		const schema = () => expect.unreachable();
		codeOf({}).toThrow(expect.objectContaining({ code: 'newer_version', key: 'k' }));
		codeOf({ version: 2, schema }).toThrow(expect.objectContaining({ code: 'invalid', key: 'k' }));
		expect(() => readYjs(new Uint8Array(), 'k')).toThrow('Y.Doc');
	});
});

test('two nodes that are each moved into the other are both kept', async () => {
	useClock();
	const initial = [1, 2].map((id) => ({ id, children: [] }));
	const [a, b] = [new Device(initial), new Device(initial)];
	a.edit((v) => v[0].children.push(v.pop()));
	b.edit((v) => v[1].children.push(v.shift()));
	const [first, second] = await sync(a, b);
	expect([JSON.stringify(first).match(/\d/g)?.sort(), second]).toEqual([['1', '2'], first]);
});
