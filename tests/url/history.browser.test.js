import { expect, test } from 'vitest';
import { inEachBrowser } from '../support/engines/index.js';
import { declareField } from '../support/later-entries.js';

inEachBrowser((browser) => {
	async function open(address, ...declarations) {
		const page = await browser.open();
		await page.evaluate(`history.replaceState({ mine: 1 }, '', ${JSON.stringify(address)})`);
		for (const [at, given] of declarations.entries()) await declareField(page, given, 'ab'[at]);
		page.becomes = (code, value) => expect.poll(() => page.evaluate(code)).toEqual(value);
		return page;
	}
	const ADDRESS = 'location.pathname + location.search + location.hash';
	const PUSHING = "UrlStorageFactory({ history: 'push' })";

	test('other parameters, the hash and the state of history stay as they are', async () => {
		const page = await open('/?x=a%20b&q=old&flag#end', "'', 'q', UrlStorage");
		const steps = await page.evaluate('history.length');
		await page.evaluate("a.value += '!', a.handle.flush()");
		expect(await page.evaluate(`[${ADDRESS}, history.state, history.length]`)).toEqual([
			'/?x=a%20b&q=old!&flag#end',
			{ mine: 1 },
			steps
		]);
		await page.evaluate('a.handle.reset()');
		expect(await page.evaluate(ADDRESS)).toBe('/?x=a%20b&flag#end');
	});

	test('edits of one tick are one step, and Back, Forward and a router update in place', async () => {
		const page = await open('/', `{ q: '' }, '', ${PUSHING}`, `{ page: 1 }, '', ${PUSHING}`);
		const steps = await page.evaluate('history.length');
		await page.evaluate("a.value.q = 'x', b.value.page = 2, a.handle.flush()");
		expect(await page.evaluate(`[${ADDRESS}, history.length]`)).toEqual([
			'/?q=x&page=2',
			steps + 1
		]);
		for (const [move, values] of [
			['history.back()', ['', 1]],
			['history.forward()', ['x', 2]],
			["history.pushState(null, '', '?page=3')", ['', 3]]
		]) {
			await page.evaluate(move);
			await page.becomes('[a.value.q, b.value.page]', values);
		}
	});

	test.each([
		['UrlStorage', '/next'],
		['{ ...UrlStorage, debounce: 200 }', '/next'],
		['{ ...UrlStorage, debounce: 200 }', '/?q=linked'],
		['{ ...UrlStorage, debounce: 200 }', '/#/next']
	])('with %s, a waiting edit does not land on %s', async (options, next) => {
		const page = await open('/', `'', 'q', ${options}`);
		await page.evaluate(
			`a.value = 'typed', lib.tick().then(() => history.pushState(null, '', '${next}'))`
		);
		await page.evaluate('lib.sleep(400).then(a.handle.flush)');
		expect(await page.evaluate(`[${ADDRESS}, a.value]`)).toEqual([next, next.split('=')[1] ?? '']);
	});

	test('the last of 400 quick edits is in the address, and the limit is never reached', async () => {
		const page = await open('/', `0, 'n', { ...UrlStorage, onError }`);
		const result = await page.evaluate(`(async () => {
			for (let n = 1; n <= 400; n++) (a.value = n), await lib.sleep(1);
			await a.handle.flush();
			const last = location.search;
			history.replaceState(null, '', '?free');
			return [last, location.search, lib.errors];
		})()`);
		expect(result).toEqual(['?n=400', '?free', []]);
	});

	test('a remembered value fills a bare address, and a link does not change it', async () => {
		const given =
			"{ q: '', page: 1 }, 'f', UrlStorageFactory({ remember: lib.BrowserLocalStorage })";
		const first = await open('/', given);
		await first.evaluate("a.value.q = 'mine', a.handle.flush()");
		const linked = await open('/?f.page=2', given);
		expect(await linked.evaluate('a.handle.flush().then(() => [a.value, localStorage.f])')).toEqual(
			[{ q: '', page: 2 }, '{"q":"mine","page":1}']
		);
		const bare = await open('/?x=1', given);
		await bare.becomes(`[a.value.q, ${ADDRESS}]`, ['mine', '/?x=1&f.q=mine']);
		await bare.evaluate("a.value.q = '', a.handle.flush().then(() => lib.sleep(200))");
		expect(await bare.evaluate(`[a.value.q, ${ADDRESS}]`)).toEqual(['', '/?x=1']);
		await bare.evaluate('a.handle.reset()');
		expect(await bare.evaluate('localStorage.length')).toBe(0);
	});

	test('Back to a bare address undoes an edit that is remembered', async () => {
		const storage =
			"later.UrlStorageFactory({ history: 'push', remember: lib.BrowserLocalStorage })";
		const page = await open('/blank.html', `{ sort: 'name' }, 'r', ${storage}`);
		await page.evaluate("a.value.sort = 'price', a.handle.flush()");
		await page.evaluate('history.back()');
		await page.becomes('[a.value.sort, location.search]', ['name', '']);
		await page.evaluate('a.handle.reload().then(a.handle.flush)');
		expect(await page.evaluate('[a.value.sort, location.search]')).toEqual(['name', '']);
		await page.evaluate('history.forward()');
		await page.becomes('[a.value.sort, location.search]', ['price', '?r.sort=price']);
	});

	test('two declarations that remember one key can go back to `initial`', async () => {
		const given = "'', 'q', UrlStorageFactory({ remember: lib.BrowserLocalStorage })";
		const page = await open('/', given, given);
		for (const text of ['x', '']) await page.evaluate(`a.value = '${text}', a.handle.flush()`);
		await page.evaluate('lib.sleep(400)');
		expect(await page.evaluate(`[a.value, b.value, ${ADDRESS}]`)).toEqual(['', '', '/']);
	});

	test('IndexedDB can remember too', async () => {
		const given = "[], 'tag', UrlStorageFactory({ remember: lib.BrowserIndexedDBStorage })";
		await (await open('/', given)).evaluate("a.value.push('x'), a.handle.flush()");
		await (await open('/', given)).becomes(`[a.value, ${ADDRESS}]`, [['x'], '/?tag=x']);
	});
});
