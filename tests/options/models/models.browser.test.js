import { beforeAll, describe, expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.js';
import { buildModels, openBox, play, sourceOf } from '../../support/models/index.js';

const browser = useBrowser();
let url;
beforeAll(async () => void (url = await buildModels()));

const open = (given, page = browser.page, build = url) => openBox(page, build, given);
const run = (code, page = browser.page) => play(page, code);
const becomes = (code, value, page) =>
	expect.poll(() => run(`return ${code}`, page)).toEqual(value);
const store = (data) => run(`localStorage.k = ${JSON.stringify(JSON.stringify(data))}`);
const stored = () => run('return JSON.parse(localStorage.k)');
const KEY = `'${'0f'.repeat(16)}'`;

describe('a reload gives back', () => {
	const EVERYTHING = `[
		Object.assign(new Chore('wash', 1), { every: 3, steps: [{ at: new Date(5) }, new Todo('soak', 2)] }),
		new Map([[1, 'number'], ['1', 'text'], ['id', undefined], ['__proto__', 1], ['~type', 2], [{ a: 1n }, new Set([null])], [{ a: 1n }, 0]]),
		new SvelteSet([3, 1, 'b', undefined, NaN, new Date(1), { x: 1 }, { x: 1 }, new Todo('in a set', 3)]),
		new SvelteMap([['b', new SvelteDate(7)], ['a', [new Point()]]]),
		[10n ** 30n, NaN, -Infinity, undefined, new Date(NaN)],
		{ '~type': 'Todo', '~~type': 1, '~value': new Date(2), toJSON: 4 },
		Object.assign(new Settings(), { note: undefined, '~type': ['mine'] }),
		new Money(250),
		new CalendarDate(2026, 1, 31)
	]`;

	test.each([
		['{}'],
		['{}', 'raw'],
		['BrowserSessionStorage', 'constant'],
		['addCompressionStorage(BrowserCookieStorage)'],
		[`addEncryptionStorage(BrowserIndexedDBStorage, ${KEY})`]
	])('every kind of value, with %s as a %s', async (options, form = 'field') => {
		const given = `() => [], ${options}, '${form}'`;
		await open(given);
		const before =
			await run(`${form === 'raw' ? `box.v = ${EVERYTHING}` : `box.v.push(...${EVERYTHING})`};
			await box.h.flush();
			return show(box.v);`);
		await open(given);
		expect(await run('return [show(box.v), box.h.pending, errors]')).toEqual([before, false, []]);
		expect(before).toContain(`Chore{done:false,due:Date(0),every:3,id:1,label:'wash!'`);
	});

	test('an instance that works, and goes on being saved', async () => {
		await open('() => []');
		await run(`box.v.push(new Todo('milk', 1))`);
		await open('() => []');
		await run(
			`const [todo] = box.v; todo.toggle(); todo.title = 'oats'; todo.tags.add('shop'); todo.steps.push(1);`
		);
		expect(await stored()).toEqual([
			{
				'~type': 'Todo',
				id: 1,
				title: 'oats',
				done: true,
				due: { '~type': 'Date', '~value': 0 },
				tags: { '~type': 'SvelteSet', shop: true },
				steps: [1]
			}
		]);
		expect(await run('return [box.v[0].label, box.v[0].measure()]')).toEqual(['oats!', 4]);
	});

	test.each([1, 300])(
		'a change that nothing reports, after flush(), among %i rows',
		async (count) => {
			await open('() => []');
			await run(`box.v.push(...Array.from({ length: ${count} }, () => new Todo()), new Point()); await tick();
			box.v[0].due.setTime(9); box.v.at(-1).x = 5; await box.h.flush();`);
			await open('() => []');
			expect(await run('return [+box.v[0].due, box.v.at(-1).x]')).toEqual([9, 5]);
		}
	);

	test('the getters and methods of `initial`, also after a reset', async () => {
		const initial = `() => ({ day: { at: new Date(0), get year() { return this.at.getUTCFullYear(); }, next() { this.at = new Date(1e12); } } })`;
		await open(`${initial}, {}, 'constant'`);
		await run('box.v.day.next()');
		await open(`${initial}, {}, 'constant'`);
		const years =
			await run(`const years = [box.v.day.year]; await box.h.reset(); years.push(box.v.day.year);
			box.v.day.next(); return [...years, box.v.day.year];`);
		expect(years).toEqual([2001, 1970, 2001]);
	});

	test('an instance whose constructor has an effect, or a $persist field', async () => {
		await store([
			{ '~type': 'Watching', n: 3 },
			{ '~type': 'Panel', id: 'a' }
		]);
		await open('() => []');
		await run('box.v[0].n++; box.v[1].open = true');
		await becomes(`[watched, localStorage['open:a'], errors]`, [[3, 4], 'true', []]);
		expect((await stored())[1]).toEqual({ '~type': 'Panel', id: 'a' });
	});

	test.each([
		['another minified build', {}],
		['a build with the preprocessor alone', { alone: true }],
		['development', { mode: 'development' }]
	])('what one build has stored, in %s', async (_, options) => {
		const shifted = Array.from(
			{ length: 60 },
			(_, n) => `class C${n} {} window.C${n} = [C${n}, C${n}, C${n}];`
		);
		const other = await buildModels(shifted.join('') + sourceOf('classes.svelte.js'), options);
		await open('() => []');
		const [name, before] = await run(
			`box.v.push(new Chore('wash')); return [Chore.name, show(box.v)]`
		);
		await open('() => []', browser.page, other);
		expect(await run('return [Chore.name, show(box.v)]')).toEqual([
			expect.not.stringMatching(`^${name.replace('$', '[$]')}$`),
			before
		]);
		await run('box.v[0].every = 1');
		expect(JSON.stringify(await stored())).not.toMatch(/label|weekly/);
		expect(await run('return [box.v[0].weekly, errors]')).toEqual([false, []]);
	});
});

describe.each(['BrowserLocalStorage', 'BrowserIndexedDBStorage'])('two tabs on %s', (storage) => {
	async function tabs(initial, form = 'field') {
		const given = `() => (${initial}), { ...${storage}, debounce: 60000 }, '${form}'`;
		const first = await open(given);
		await run('await box.h.flush()');
		return [first, await open(given, await browser.open())];
	}

	test('keep their edits of one instance, and of its sets and maps', async () => {
		const [first, second] = await tabs(
			`{ todos: [new Todo('a', 1)], ids: new SvelteSet([1, 2]), byId: new Map([[1, new Todo('b', 2)]]) }`
		);
		await run(
			`const { todos: [todo], ids, byId } = box.v; todo.title = 'new'; todo.tags.add('x');
			ids.delete(1); ids.add(3); byId.get(1).done = true;`,
			second
		);
		await run(
			`const { todos: [todo], ids, byId } = box.v; todo.done = true; todo.tags.add('y');
			ids.delete(2); ids.add(4); byId.get(1).title = 'c'; await box.h.flush();`,
			first
		);
		await run('await box.h.flush()', second);
		const seen = `(({ todos: [todo], ids, byId }) => [todo.title, todo.done, [...todo.tags].sort(), [...ids].sort(), byId.get(1).label, byId.get(1).done])(box.v)`;
		for (const page of [first, second])
			await becomes(seen, ['new', true, ['x', 'y'], [3, 4], 'c!', true], page);
	});

	test('never join the halves of two encoded values', async () => {
		const [first, second] = await tabs('{ day: new CalendarDate(2026, 1, 1) }');
		await run('box.v.day = new CalendarDate(2026, 2, 1)', second);
		await run('box.v.day = new CalendarDate(2026, 1, 31); await box.h.flush()', first);
		await run('await box.h.flush()', second);
		await becomes('`${box.v.day}`', '2026-02-01', first);
	});

	test.each([2, 300])(
		'update one of %i instances in place, and run only the effects of its field',
		async (count) => {
			const [first, second] = await tabs('[]');
			await run(
				`for (let id = 0; id < ${count}; id++) box.v.push(new Todo('a', id)); await box.h.flush();
			window.todo = box.v[1]; window.tags = todo.tags;
			window.runs = await watch({ title: () => box.v[1].title, done: () => box.v[1].done, due: () => box.v[1].due,
				other: () => box.v[0].title, list: () => [...box.v], x: () => todo.tags.has('x') });`,
				first
			);
			await becomes('box.v.length', count, second);
			await run(`box.v[1].title = 'b'; box.v[1].tags.add('x'); await box.h.flush()`, second);
			await becomes(
				'[todo.title, todo === box.v[1], tags === todo.tags, runs, box.h.pending]',
				['b', true, true, { title: 1, done: 0, due: 0, other: 0, list: 0, x: 1 }, false],
				first
			);
		}
	);

	test('follow a constant instance in place, through a reset', async () => {
		const [first, second] = await tabs('new Settings()', 'constant');
		await run(
			`window.font = box.v.font; window.runs = await watch({ size: () => box.v.font.size, family: () => box.v.font.family })`,
			first
		);
		const edited = await run(
			`Object.assign(box.v, { plain: 1, recent: [{ a: 1 }], note: undefined }); box.v.font.size++;
			box.v.seen.set('a', 1); await box.h.flush(); return show(box.v);`,
			second
		);
		await becomes(
			'[show(box.v), font === box.v.font, runs, box.h.pending]',
			[edited, true, { size: 1, family: 0 }, false],
			first
		);
		expect(await run('return structuredClone(box.v.recent)', first)).toEqual([{ a: 1 }]);
		await run('await box.h.reset()', second);
		for (const page of [first, second])
			await becomes('[show(box.v) === show(new Settings()), errors]', [true, []], page);
	});

	test('replace only the changed instances of a raw value', async () => {
		const [first, second] = await tabs(`[new Todo('a', 1), new Todo('b', 2)]`, 'raw');
		await run('window.before = box.v', first);
		await run(`box.v[1].steps.push(1); await box.h.flush()`, second);
		await becomes(
			'[box.v[0] === before[0], box.v[1].steps, before[1].steps]',
			[true, [1], []],
			first
		);
	});

	test('leave alone an instance that the app holds elsewhere', async () => {
		const [first, second] = await tabs('{ chosen: null }');
		await run('window.mine = new Settings(); box.v.chosen = mine; await box.h.flush()', first);
		await becomes('!!box.v.chosen', true, second);
		await run(
			`box.v.chosen.seen.set(1, 1); box.v.chosen.theme = 'dark'; await box.h.flush()`,
			second
		);
		await becomes('[box.v.chosen.theme, mine.theme, mine.seen.size]', ['dark', 'light', 0], first);
	});
});

describe('what would not come back is refused, and the stored value stays', () => {
	test.each([
		[
			'{ a: [new Stranger()] }',
			/value\[1\]\.a\[0\] .* is not listed\. Write ModelSerializerFactory\(\{ \S+ \}\)/
		],
		['new (class extends Todo {})()', /value\[1\] .*is not listed/],
		['new Map([[1, new Uint8Array(1)]])', /Uint8Array: \{ encode, decode \}/],
		['new Map([[new Stranger(), 1]])', /a key .*is not listed/],
		[
			'new Counter()',
			/value\[1\] .*Counter has the private field #.* \{ Counter: \{ class: Counter, fields/
		],
		[`new Demanding({ name: 'a' })`, /Demanding cannot be made again .* create: /],
		['new Frozen(2)', /Frozen cannot be made again/],
		['new Stack()', /Stack extends Array/],
		[
			'((root) => (root.children.push(Object.assign(new Branch(), { parent: root })), root))(new Branch())',
			/value\[1\]\.children\[0\]\.parent is a cycle/
		],
		['Array.from({ length: 300 }).reduce((inner) => new Map([[0, inner]]), 0)', /unserializable/]
	])('%s', async (value, message) => {
		await open('() => [1]');
		const failure = await run(
			`box.v.push(${value}); return box.h.flush().catch((error) => error.message)`
		);
		expect(failure).toMatch(/^unserializable/);
		expect(failure).toMatch(message);
		expect(await stored()).toEqual([1]);
		await run('box.v[1] = 2; await box.h.flush()');
		expect(await stored()).toEqual([1, 2]);
	});

	test.each([
		['{ Date: Point }', 'built-in'],
		['{ Point: undefined }', 'must be a class'],
		['{ Point: { encode() {} } }', 'must be a class']
	])('and the list %s is a TypeError', async (types, message) => {
		await open();
		await expect(run(`ModelSerializerFactory(${types})`)).rejects.toThrow(message);
	});
});

describe('stored text', () => {
	test.each([
		[{ '~type': 'Stranger' }],
		[{ '~type': 'constructor' }],
		[{ '~type': ['Todo'] }],
		[{ '~type': 'Money', cents: 'x' }],
		[{ '~type': 'BigInt', '~value': '1.5' }],
		[{ '~type': 'Date' }],
		[{ '~type': 'Set', '~{': true }],
		[{ '~type': 'CalendarDate', '~value': '5' }]
	])('such as %j is unreadable and stays, on load and from another tab', async (row) => {
		const data = [{ '~type': 'Todo', id: 1, title: 'changed' }, row];
		await open(`() => [new Todo('a', 1)]`);
		await store(data);
		const state = 'return [box.v.map(({ title }) => title), box.h.error?.code, box.h.pending]';
		await run('await box.h.reload()');
		expect(await run(state)).toEqual([['a'], 'unreadable', false]);
		await open(`() => [new Todo('a', 1)]`);
		expect(await run(state)).toEqual([['a'], 'unreadable', false]);
		expect(await stored()).toEqual(data);
	});

	test('reaches no method, prototype or derived', async () => {
		const fields =
			'"toggle":1,"measure":2,"constructor":{"prototype":{"x":1}},"__proto__":{"x":1},"label":"stale","toString":3';
		await run(
			`localStorage.k = '[{"~type":"Todo","title":"a",${fields}},{"~type":"Map","~\\\\"__proto__\\\\"":{"x":1}}]'`
		);
		await open('() => []');
		const seen = await run(`const [todo, map] = box.v; todo.toggle();
			return [todo instanceof Todo, todo.done, todo.measure(), todo.label, \`\${todo}\`, 'x' in todo, 'x' in {}, map.size, errors]`);
		expect(seen).toEqual([true, true, 1, 'a!', '[object Object]', false, false, 1, []]);
	});

	test('keeps what the class has lost, and a new field has its default', async () => {
		const lost = { old: 5, older: { '~type': 'Gone', a: 1 } };
		await store([
			{ '~type': 'Todo', id: 1, ...lost },
			{ '~type': 'Money', cents: 5, ...lost }
		]);
		await open('() => []');
		expect(await run('return [box.v[0].done, box.h.pending, errors]')).toEqual([false, false, []]);
		expect((await stored())[0]).not.toHaveProperty('done');
		await run('box.v[0].toggle()');
		expect(await stored()).toMatchObject([
			{ done: true, ...lost },
			{ cents: 5, ...lost }
		]);
	});

	test('of the default serializer opens, with the classes of `initial`', async () => {
		await store({
			at: '1970-01-01T00:00:00.005Z',
			ids: [1],
			old: {},
			todo: { id: 7, due: '1970-01-01T00:00:00.009Z', tags: ['x'] }
		});
		await open(
			'() => ({ at: new Date(0), ids: new SvelteSet(), old: new Map(), todo: new Todo() })'
		);
		const seen = await run(
			'const { todo, ...rest } = box.v; return [show(rest), todo instanceof Todo, todo.id, +todo.due, todo.tags.has("x")]'
		);
		expect(seen).toEqual(['{at:Date(5),ids:SvelteSet[1],old:Map[]}', true, 7, 9, true]);
	});
});

describe('it works with', () => {
	test('a step of migrate that adopts a class, and one that gets data', async () => {
		await store([{ id: 1, name: 'milk' }]);
		await open(`() => [], { version: 2, migrate: {
			1: (rows) => rows.map(({ id, name }) => new Todo(name, id)),
			2: (rows) => rows.map((row) => ({ ...row, title: row.title.toUpperCase() }))
		} }`);
		expect(await run('return [box.v[0].label, localStorage.k.slice(0, 26)]')).toEqual([
			'MILK!',
			'~p1:2:0:[{"~type":"Todo","'
		]);
	});

	test.each([
		'z.array(z.instanceof(Todo))',
		'z.array(z.object({ title: z.string(), due: z.date(), tags: z.set(z.string()), label: z.string() }))'
	])('the schema %s, which gets instances', async (schema) => {
		await open(`() => [], { schema: ${schema} }`);
		const before = await run(
			`box.v.push(Object.assign(new Todo('a', 1), { done: true })); box.v[0].tags.add('x'); return show(box.v)`
		);
		await open(`() => [], { schema: ${schema} }`);
		expect(await run('await box.h.flush(); return [show(box.v), errors]')).toEqual([before, []]);
		expect((await stored())[0]).not.toHaveProperty('label');
		await store([5]);
		expect(await run('await box.h.reload(); return box.h.error.code')).toBe('invalid');
	});

	test('mergeDefaults, which brings back no member of a set', async () => {
		await store({ ids: { '~type': 'SvelteSet' } });
		await open(
			'() => ({ ids: new SvelteSet([1]), todo: new Todo("new", 1) }), { mergeDefaults: true }'
		);
		expect(await run('return [box.v.ids.size, box.v.todo.label]')).toEqual([0, 'new!']);
	});

	test('merge, which gets instances, and identify, which gets data', async () => {
		await open(`() => new Settings(), { merge(base, mine, theirs) {
			window.given = [base, mine, theirs].every((side) => side instanceof Settings);
			return { ...mine, plain: mine.plain + theirs.plain - base.plain };
		} }`);
		await run(
			`localStorage.k = localStorage.k.replace('"plain":0', '"plain":2'); box.v.plain++; box.v.theme = 'dark'; await box.h.flush()`
		);
		expect(
			await run('return [given, box.v instanceof Settings, box.v.plain, box.v.theme]')
		).toEqual([true, true, 3, 'dark']);

		await store([]);
		await open('() => [], { identify: (row) => row.theme }');
		await run(`box.v.push(new Settings()); await tick(); window.first = box.v[0];
			localStorage.k = localStorage.k.replace('"plain":0', '"plain":2'); first.note = 'mine'; await box.h.flush()`);
		expect(await run('return [box.v.length, first.plain, first.note]')).toEqual([1, 2, 'mine']);
	});

	test.each([`pick: ['name', 'children.name']`, `omit: ['parent', 'children.parent']`])(
		'%s, through instances',
		async (paths) => {
			await open(`() => new Branch(), { ${paths} }`);
			await run(`box.v.children.push(Object.assign(new Branch(), { name: 'leaf', parent: box.v })); await box.h.flush();
			localStorage.k = localStorage.k.replace('"name":""', '"name":"root"'); await box.h.reload();`);
			expect(await run('return [box.v.name, box.v.children[0].parent === box.v, errors]')).toEqual([
				'root',
				true,
				[]
			]);
			await open(`() => new Branch(), { ${paths} }`);
			expect(
				await run(
					'const [leaf] = box.v.children; return [leaf instanceof Branch, leaf.name, leaf.parent]'
				)
			).toEqual([true, 'leaf', null]);
		}
	);

	test('from, out of devalue and back', async () => {
		await open('() => [], DevalueSerializer');
		await run('box.v.push(new Map([[1n, new Date(3)]]), 5)');
		for (const options of [
			'{ from: DevalueSerializer }',
			'{ ...DevalueSerializer, from: models }'
		]) {
			await open(`() => [], ${options}`);
			expect(await run('return [show(box.v), errors]')).toEqual(['[Map[[1n,Date(3)]],5]', []]);
		}
	});

	test('history', async () => {
		await open(`() => [new Todo('a', 1)]`);
		const seen = await run(`const history = createHistory(box.h); const [todo] = box.v;
			todo.title = 'b'; todo.tags.add('x'); await tick(); box.v.pop(); await tick();
			history.undo(); const back = box.v[0]; const seen = [back.label];
			history.undo(); seen.push(back.label, back.tags.size);
			history.redo(); return [...seen, back.label];`);
		expect(seen).toEqual(['b!', 'a!', 0, 'b!']);
	});

	test('an export, revalidate and persistStore', async () => {
		await open(`() => [new Todo('a', 1)]`);
		const seen =
			await run(`const file = await exportValues([box.h]); box.v.pop(); await importValues([box.h], file);
			const seen = [box.v[0].label];
			await revalidate(box.h, () => [new Todo('fetched', 1)]).refresh();
			const store = persistStore(writable([]), 'k', models);
			seen.push(get(store)[0].label);
			store.update((list) => [...list, new Todo('more', 2)]); await tick();
			return [...seen, box.v[1].label, errors];`);
		expect(seen).toEqual(['a!', 'fetched!', 'more!', []]);
	});

	test('a journal and a closing note', async () => {
		const given = '() => [], { ...BrowserIndexedDBStorage, debounce: 60000 }';
		await open(given);
		await run(`for (let id = 0; id < 1000; id++) box.v.push(new Todo('a', id)); await box.h.flush();
			const { put } = IDBObjectStore.prototype; window.written = 0;
			IDBObjectStore.prototype.put = function (text, key) { written += text.length; return put.call(this, text, key); };
			box.v[5].tags.add('x'); await box.h.flush();`);
		expect(await run('return written')).toBeLessThan(400);
		await run('box.v[900].due = new Date(4)');
		await open(given);
		expect(await run(`return [box.v.length, box.v[5].tags.has('x'), +box.v[900].due]`)).toEqual([
			1000,
			true,
			4
		]);
	});

	test('Yjs', async () => {
		await open();
		const seen = await run(`const docs = [new Y.Doc(), new Y.Doc()];
			const [a, b] = docs.map((doc) => declare(() => [], fromYjs(doc)));
			async function meet() {
				await Promise.all([a.h.flush(), b.h.flush()]);
				docs.forEach((doc, at) => Y.applyUpdate(doc, Y.encodeStateAsUpdate(docs[1 - at])));
				await new Promise((resolve) => setTimeout(resolve));
			}
			a.v.push(new Todo('a', 1)); await meet();
			a.v[0].title = 'b'; a.v[0].tags.add(1).add(2); b.v[0].due = new Date(5); b.v[0].tags.add(2).add(3); await meet();
			return [a, b].map(({ v: [todo] }) => [todo.label, +todo.due, [...todo.tags].sort(), errors]);`);
		expect(seen).toEqual(Array(2).fill(['b!', 5, [1, 2, 3], []]));
	});
});

describe('the other serializers, in a minified build', () => {
	test.each([
		['new SvelteSet()', 'box.v.add(2).add("x")', `SvelteSet[2,'x']`],
		[
			'({ m: new SvelteMap([[0, 0]]) })',
			'box.v.m.delete(0), box.v.m.set("a", [1])',
			`{m:SvelteMap[['a',[1]]]}`
		],
		['({ s: new Set() })', 'box.v.s.add(1)', '{s:Set[1]}']
	])('JSON keeps %s, and opens the {} of earlier releases', async (initial, edit, shown) => {
		const given = `() => ${initial}, JsonSerializer, 'constant'`;
		await store(initial[0] === '(' ? { [initial[3]]: {} } : {});
		await open(given);
		await run(`${edit}; await box.h.flush()`);
		await open(given);
		expect(await run('return [show(box.v), errors]')).toEqual([shown, []]);
	});

	test('Macfja stores a class under its listed name', async () => {
		const given = '() => [], MacfjaSerializerFactory({ allowedClasses: { Point } })';
		await open(given);
		await run('box.v.push(Object.assign(new Point(), { x: new Point() })); await box.h.flush()');
		await open(given);
		expect(await run(`return [show(box.v), localStorage.k.includes('"Point"')]`)).toEqual([
			'[Point{x:Point{x:1}}]',
			true
		]);
	});

	test.each([
		'MacfjaSerializerFactory({ allowedClasses: { Branch } })',
		'ESSerializerSerializerFactory({ classes: [Branch] })'
	])('%s refuses a $state field that it would lose', async (serializer) => {
		await open(`() => [], ${serializer}`);
		const failure = await run(
			`box.v.push(Object.assign(new Branch(), { name: 'a' })); return box.h.flush().catch((error) => error.message)`
		);
		expect(failure).toMatch(/^unserializable.*value\.0\.name.*ModelSerializerFactory/);
	});
});

test('in development, JSON and ESSerializer warn with the line to write', async () => {
	await browser.run(async () => {
		class Todo {
			title = $state('');
		}
		class Named {
			static name = 'Named';
		}
		const todos = $persist([], 'k');
		const ids = $persist(new lib.SvelteSet([1]), 'ids');
		todos.push(new Todo());
		ids.add(2);
		lib.ESSerializerSerializerFactory({ classes: [Todo, Named] });
		await lib.tick();
	});
	expect(browser.page.logs.filter((line) => line.startsWith('warning'))).toEqual([
		expect.stringContaining("static name = 'Todo'"),
		expect.stringContaining('ModelSerializerFactory({ Todo })')
	]);
});
