import { expect, test } from 'vitest';
import { pages, useBrowser } from '../support/browser.js';

const browser = useBrowser();

/** Loads an empty page at a path, and declares `box` there. */
async function visit(path, given = {}, host = '127.0.0.1') {
	const url = new URL(path, pages.url);
	url.hostname = host;
	await browser.page.route(url.href, (route) =>
		route.fulfill({ contentType: 'text/html', body: '' })
	);
	await browser.page.goto(url.href);
	await browser.run(({ key = 'k', ...attributes }) => {
		const storage = lib.BrowserCookieStorageFactory(attributes);
		const box = $persist({ n: 0 }, key, { ...storage, onError: lib.onError });
		const handle = $persist.of(box);
		const save = (n) => (
			(box.n = n),
			handle.flush().then(
				() => 'saved',
				(error) => error.code
			)
		);
		Object.assign(window, { box, handle, save, errors: lib.errors });
	}, given);
}
const read = (code) => browser.page.evaluate(code);
const cookies = () => browser.context.cookies();

test('a page that cannot see a cookie neither seeds nor overwrites it, and can reset it', async () => {
	await visit('/shop/cart', { path: '/shop' });
	await read('save(5)');
	await visit('/about', { path: '/shop' });
	expect(await read('save(1)')).toBe('write_failed');
	await visit('/shop', { path: '/shop' });
	expect(await read('box.n')).toBe(5);
	await visit('/shopping', { path: '/shop' });
	await read('handle.reset()');
	expect(await cookies()).toEqual([]);
});

test.each([
	[{}, { domain: 'app.localhost' }, '.app.localhost'],
	[{ domain: 'app.localhost' }, {}, 'www.app.localhost'],
	[{}, { partitioned: true }, 'www.app.localhost']
])('a cookie that was set with %j is taken over with %j', async (before, after, domain) => {
	const host = 'www.app.localhost';
	for (const action of ['save', 'reset']) {
		await visit('/a', before, host);
		await read('save(5)');
		await visit('/b', after, host);
		expect(await read('box.n')).toBe(5);
		if (action === 'save') {
			expect(await read('save(6)')).toBe('saved');
			expect(await cookies()).toMatchObject([{ domain, value: '{%22n%22:6}' }]);
		}
		await read('handle.reset()');
		expect([await cookies(), await read('errors')]).toEqual([[], []]);
	}
});

test.each([
	[
		{ key: '__Host-k', path: '/a', domain: '127.0.0.1' },
		{ secure: true, path: '/' }
	],
	[{ key: '__Secure-k' }, { secure: true }],
	[{ samesite: 'None' }, { secure: true, sameSite: 'None' }],
	[{ partitioned: true }, { secure: true, partitionKey: expect.any(String) }]
])('with %j it has %j', async (given, attributes) => {
	await visit('/a', given);
	expect(await read('save(1)')).toBe('saved');
	expect(await cookies()).toMatchObject([attributes]);
});

test.each([{ expires: 1e9 }, { maxAge: 1e15 }])('%j is 400 days', async (given) => {
	await visit('/a', given);
	const [{ expires }] = await cookies();
	expect((expires - Date.now() / 1000) / 86_400).toBeCloseTo(400, 1);
});

test('the limit counts the encoded text, and the last good value stays', async () => {
	await visit('/a');
	expect(await read('save("x".repeat(4000))')).toBe('saved');
	expect(await read('save("é".repeat(700))')).toBe('quota_exceeded');
	expect((await cookies())[0].value).toContain('xxx');
});

test.each([false, true])(
	'backups neither block a save nor travel, when localStorage is blocked: %s',
	async (blocked) => {
		const texts = ['{', '[', '<'].map((start) => start + '"'.repeat(4000));
		for (const text of texts) {
			await read(`document.cookie = 'k=${text}; Path=/'`);
			await visit('/a');
			if (blocked) await read('void (Storage.prototype.setItem = () => { throw Error(); })');
			expect(await read('save(1)')).toBe('saved');
		}
		expect(await read('document.cookie')).toBe('k={%22n%22:1}');
		const aside = (await cookies()).filter(({ path }) => path !== '/').map(({ value }) => value);
		expect(blocked ? aside : (await read('Object.values(localStorage)')).sort()).toEqual(
			blocked ? [texts[2]] : texts.sort()
		);
		await read('handle.reset()');
		expect([await cookies(), await read('localStorage.length')]).toEqual([[], 0]);
	}
);

test('cookies stay within what a server accepts, and an edit that shortens one always passes', async () => {
	const outcomes = await browser.run(async () => {
		const boxes = [0, 1, 2, 3, 4, 5].map((n) => {
			const box = $persist({ text: 'old' }, `k${n}`, { ...lib.BrowserCookieStorage, onError() {} });
			return [box, $persist.of(box)];
		});
		const save = ([box, handle], length) => (
			(box.text = 'x'.repeat(length)),
			handle.flush().catch((error) => error.code)
		);
		const first = [];
		for (const box of boxes) first.push(await save(box, 3000));
		const kept = document.cookie.match(/old/g).length;
		for (const name of ['a', 'b']) document.cookie = `${name}=${'x'.repeat(1500)}; Path=/`;
		return [first, kept, await save(boxes[0], 3001), await save(boxes[0], 2999)];
	});
	const FULL = 'quota_exceeded';
	expect(outcomes).toEqual([[undefined, undefined, FULL, FULL, FULL, FULL], 4, FULL, undefined]);
	expect((await browser.page.reload()).status()).toBe(200);
});
