import { expect, test } from 'vitest';
import { useBrowser } from '../support/browser.js';
import { declareField, runWithLater } from '../support/later-entries.js';

const browser = useBrowser();
const read = (code) => browser.page.evaluate(code);
const at = (search) =>
	read(`history.replaceState(null, '', location.pathname + ${JSON.stringify(search)})`);
const state = () => read('JSON.parse(JSON.stringify([box.value, lib.errors]))');

const FILTERS = "{ q: '', tags: [], page: 1, open: false, range: { min: 0 }, day: new Date(0) }";
const DEFAULTS = {
	q: '',
	tags: [],
	page: 1,
	open: false,
	range: { min: 0 },
	day: new Date(0).toJSON()
};

test.each([
	["'', 'q'", "'red shoes'", '?q=red+shoes'],
	["'x', 'q'", "''", '?q='],
	["'', 'q'", "'a&b#c%d+é😀'", '?q=a%26b%23c%25d%2B%C3%A9%F0%9F%98%80'],
	["'', 'q'", "'~none'", '?q=~~none'],
	["'', 'q'", "'\\ud800'", '?q=~%22%5Cud800%22'],
	["[], 'tag'", "['a', 'b']", '?tag=a&tag=b'],
	["['a'], 'tag'", '[]', '?tag=~none'],
	["[], 'id'", "[1, '1']", '?id=~1&id=1'],
	["[0], 'id'", '[1, 2]', '?id=1&id=2'],
	["1, 'n'", 'null', '?n=~null'],
	["{ page: 1, open: false }, 'f'", '{ page: 2, open: true }', '?f.page=2&f.open=true'],
	["{ page: 1, open: false }, ''", '{ page: 2, open: false }', '?page=2'],
	["{ page: 1 }, 'f'", "{ sort: 'a' }", '?f.page=~none&f.sort=a'],
	["{ range: { min: 0 } }, ''", '{ range: { min: 5 } }', '?range=%7B%22min%22:5%7D'],
	["new Date(0), 'd'", 'new Date(1e12)', '?d=2001-09-09T01:46:40.000Z']
])('$persist(%s) with %s is %s', async (given, value, search) => {
	await declareField(browser.page, `${given}, UrlStorage`);
	expect(await read('box.handle.flush().then(() => location.search)')).toBe('');
	expect(await read(`box.value = ${value}, box.handle.flush().then(() => location.search)`)).toBe(
		search
	);
	await declareField(browser.page, `${given}, UrlStorage`, 'copy');
	expect(
		await read('copy.value instanceof Date ? copy.value : JSON.stringify(copy.value)')
	).toEqual(
		await read(`(value => value instanceof Date ? value : JSON.stringify(value))(${value})`)
	);
});

test('`parseUrl` gives back what `buildUrl` was given', async () => {
	const runs = await runWithLater(browser.page, async () => {
		const fc = await lib.fastCheck();
		const unit = fc.constantFrom(
			'~',
			'none',
			'null',
			'1',
			'&',
			'#',
			'%',
			'%20',
			'+',
			' ',
			'=',
			'?',
			'"',
			"'",
			'\n',
			'\ud83d',
			'\ude00'
		);
		const text = fc.oneof(fc.string({ unit }), fc.string({ unit: 'grapheme', maxLength: 5 }));
		const number = fc.double({ noNaN: true, noDefaultInfinity: true });
		const anything = fc.oneof(
			text,
			fc.jsonValue({ maxDepth: 2 }).filter((v) => !JSON.stringify(v).includes('__proto__'))
		);
		const shape = {
			q: text,
			tags: fc.array(text),
			n: number,
			ns: fc.array(number),
			on: fc.boolean(),
			any: anything
		};
		const initial = () => ({ q: 'x', tags: ['a'], n: 1, ns: [0], on: true, any: null });
		let runs = 0;
		const handles = ['', 'f', 'a&b. é'].map((key) => {
			const state = $persist({ ...initial(), day: new Date(0) }, key, UrlStorage);
			return $persist.of(state);
		});
		shape.day = fc.date({ min: new Date(-1e13), max: new Date(1e14), noInvalidDate: true });
		fc.assert(
			fc.property(fc.constantFrom(...handles), fc.record(shape), (handle, value) => {
				const href = later.buildUrl(handle, { ...value }, '/list?other=1#end');
				const parsed = later.parseUrl(handle, href);
				runs++;
				const isSame =
					JSON.stringify(parsed) === JSON.stringify(value) && parsed.day instanceof Date;
				return isSame && /^\/list\?other=1(&[^#]*)?#end$/.test(href);
			}),
			{ seed: 1, numRuns: 1000 }
		);
		return runs;
	});
	expect(runs).toBe(1000);
});

test.each([
	...['abc', '1,5', 'NaN', '1e999', '0x10', 'null', '[]', '~"1"'].map((text) => `page=${text}`),
	...[
		'open=yes',
		'open=2',
		'day=2026-01-05T10:00',
		'day=2026-02-30T10:00%2B01:00',
		'day=1',
		'day=2026-02-30',
		'range=5',
		'range=[]',
		'range={"min":"a"}',
		'range={'
	],
	`range={"a":${'['.repeat(300)}${']'.repeat(300)}}`,
	`tags=${'x'.repeat(5000)}`
])('a parameter that does not fit takes its default, and is reported: %#', async (parameter) => {
	await at(`?${parameter}&q=kept`);
	await declareField(browser.page, `${FILTERS}, '', { ...UrlStorage, onError }`);
	expect(await state()).toEqual([{ ...DEFAULTS, q: 'kept' }, ['invalid']]);
});

test.each([
	...['', '1', 'on', 'ON', 'True'].map((text) => [`open=${text}`, { open: true }]),
	...['0', 'Off', 'FALSE'].map((text) => [`open=${text}`, {}]),
	['open&q', { open: true }],
	['page=02', { page: 2 }],
	['page=-00.5', { page: -0.5 }],
	['page=&day=', {}],
	...['%2B01:00', '+01:00', '%2B0100'].map((offset) => [
		`day=2026-01-05T10:00:00${offset}`,
		{ day: '2026-01-05T09:00:00.000Z' }
	]),
	['day=2026-01-05T23:30-02:00', { day: '2026-01-06T01:30:00.000Z' }]
])('%s is read as people mean it', async (query, fields) => {
	await at(`?${query}`);
	await declareField(browser.page, `${FILTERS}, '', { ...UrlStorage, onError }`);
	expect(await state()).toEqual([{ ...DEFAULTS, ...fields }, []]);
});

test.each([
	['min=500&max=900&sort=retired', { min: 500, max: 900 }],
	['sort=retired&min=500&view=retired&max=900', { min: 500, max: 900 }],
	['x=1&sort=retired&y=2&view=retired', { x: 1, y: 2 }],
	['min=500&x=1&y=2', { x: 1, y: 2 }]
])('in %s, a refused parameter costs only itself', async (query, fields) => {
	const initial = { min: 0, max: 100, x: 0, y: 0, sort: '', view: '' };
	const schema = `(v) => { if (v.min > v.max || !v.x !== !v.y || v.sort || v.view) throw Error('no'); return v; }`;
	await at(`?${query}`);
	await declareField(
		browser.page,
		`${JSON.stringify(initial)}, '', { ...UrlStorage, onError, schema: ${schema} }`
	);
	expect(await state()).toEqual([{ ...initial, ...fields }, ['invalid']]);
});

test('no parameter reaches a prototype', async () => {
	await at(
		'?f.__proto__={"x":1}&f.__proto__.x=1&f.constructor=a&f.toString=a&f.range={"__proto__":{"x":1}}'
	);
	await declareField(browser.page, "{ range: {} }, 'f', { ...UrlStorage, onError }");
	expect(
		await read(
			'[({}).x, box.value.x, box.value.range.x, box.value.constructor === Object, `${box.value}`]'
		)
	).toEqual([undefined, undefined, undefined, true, '[object Object]']);
});

test('a schema converts, and what it refuses takes its default', async () => {
	await at('?ids=1&ids=2&page=-5&q=kept');
	const schema = `(value) => { if (value.page < 1) throw Error('too low'); return { ...value, ids: value.ids.map(Number) }; }`;
	await declareField(
		browser.page,
		`{ ids: [], page: 1, q: '' }, '', { ...UrlStorage, onError, schema: ${schema} }`
	);
	expect(await state()).toEqual([{ ids: [1, 2], page: 1, q: 'kept' }, ['invalid']]);
	expect(await read('box.value.ids.push(3), box.handle.flush().then(() => location.search)')).toBe(
		'?ids=1&ids=2&ids=3&q=kept'
	);
});

test.each([
	["box.value.q = 'x'.repeat(5000)", 'quota_exceeded'],
	["box.value.page = 'two'", 'unserializable'],
	['box.value.unknown = 1', 'unserializable']
])('%s is %s, and the address stays', async (edit, code) => {
	await at('?q=old');
	await declareField(browser.page, "{ q: '', page: 1 }, '', { ...UrlStorage, onError }");
	expect(
		await read(`${edit}, box.handle.flush().catch((error) => error.code + location.search)`)
	).toBe(`${code}?q=old`);
});

test('`omit` keeps a field out, and encryption is not passed over', async () => {
	await declareField(browser.page, "{ q: '', token: '' }, '', { ...UrlStorage, omit: ['token'] }");
	await declareField(
		browser.page,
		"'', 's', { ...lib.addEncryptionStorage(UrlStorage, '0f'.repeat(16)), onError }",
		'secret'
	);
	await read("box.value = { q: 'a', token: 'b' }, secret.value = 'c', box.handle.flush()");
	expect(await read('secret.handle.flush().catch((error) => error.code + location.search)')).toBe(
		'unserializable?q=a'
	);
});

test.each([
	['{ ...UrlStorage, ttl: 5 }', '`ttl` has no meaning'],
	['{ ...UrlStorage, version: 1 }', '`version` has no meaning'],
	['{ ...UrlStorage, writeInitial: true }', '`writeInitial` has no meaning'],
	['lib.buildOptions(lib.DevalueSerializer, UrlStorage)', 'A serializer has no meaning'],
	['UrlStorageFactory({ shallow: false })', '`shallow` has no effect'],
	[
		'{ ...UrlStorageFactory({ remember: lib.BrowserLocalStorage }), ttl: 5000, debounce: 5 }',
		undefined
	]
])('in development, %s warns: %s', async (options, warning) => {
	await at('?q=a');
	await declareField(browser.page, `'', 'q', ${options}`);
	expect(await read('box.value += "b", box.handle.flush().then(() => location.search)')).toBe(
		'?q=ab'
	);
	expect(browser.page.logs).toEqual(warning ? [expect.stringContaining(warning)] : []);
});

test('`from` renames a parameter', async () => {
	await at('?search=shoes');
	await declareField(browser.page, "'', 'q', { ...UrlStorage, from: { key: 'search' } }");
	expect(await read('box.handle.flush().then(() => box.value + location.search)')).toBe(
		'shoes?q=shoes'
	);
});

test('a component that a router unmounts writes nothing to the next page', async () => {
	await browser.page.mount(`<script>
		import { BrowserLocalStorage } from 'svelte-persist-rune/options';
		import { UrlStorageFactory } from 'svelte-persist-rune/url';
		let q = $persist('', 'q', UrlStorageFactory({ remember: BrowserLocalStorage }));
		window.type = (text) => ((q = text), $persist.of(q).flush());
	</script>`);
	const searches = await browser.run(async () => {
		const { type, app } = window;
		await type('mine');
		const seen = [location.search];
		history.pushState(null, '', '/next');
		await lib.unmount(app);
		await lib.sleep(300);
		seen.push(location.search);
		await type('late');
		return [...seen, location.search];
	});
	expect(searches).toEqual(['?q=mine', '', '']);
});

test('`buildUrl` follows the variable and the address, and changes nothing', async () => {
	await at('?x=1&q=a');
	await browser.page.mount(`<script>
		import { buildUrl, UrlStorage } from 'svelte-persist-rune/url';
		export const filters = $persist({ q: '', page: 1 }, '', UrlStorage);
		let tab = $persist('all', 'tab', UrlStorage);
		export const showNew = () => (tab = 'new');
	</script>
	<a href={buildUrl($persist.of(filters), { page: filters.page + 1 })}>Next</a>
	<a href={buildUrl($persist.of(filters), { q: undefined })}>Clear</a>
	<a href={buildUrl($persist.of(tab), 'old', '/other')}>Old</a>`);
	const links = () =>
		read(
			`[...document.links].map((link) => link.getAttribute('href').replace(location.pathname, ''))`
		);
	expect([await links(), await read('location.search')]).toEqual([
		['?x=1&q=a&page=2', '?x=1', '/other?tab=old'],
		'?x=1&q=a'
	]);
	await read('app.filters.page = 4, app.showNew()');
	await expect
		.poll(links)
		.toEqual(['?x=1&q=a&page=5&tab=new', '?x=1&page=4&tab=new', '/other?tab=old']);
});

test('a link to the defaults beats what is remembered, and bad input is named', async () => {
	const result = await runWithLater(browser.page, async () => {
		localStorage.f = '{"page":3}';
		const filters = $persist(
			{ page: 1 },
			'f',
			later.UrlStorageFactory({ remember: lib.BrowserLocalStorage })
		);
		const plain = $persist({ page: 1 }, 'plain');
		const handle = $persist.of(filters);
		const first = later.buildUrl(handle, { page: 1 }, '/list');
		const messageOf = (task) => new Promise(task).catch(({ message }) => message);
		return [
			[first, later.parseUrl(handle, first), later.parseUrl(handle, '/list')],
			later.buildUrl(handle, {}, `${location.origin}//elsewhere.test/`).startsWith(location.origin),
			await messageOf(() => later.buildUrl(handle, { page: 'two' })),
			await messageOf(() => later.buildUrl($persist.of(plain), {}))
		];
	});
	expect(result).toEqual([
		['/list?f.page=1', { page: 1 }, { page: 3 }],
		true,
		expect.stringContaining('`f.page` must be a number'),
		expect.stringContaining('"plain" is not kept in the address')
	]);
});
