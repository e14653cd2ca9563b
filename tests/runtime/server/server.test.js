import { beforeAll, expect, test, vi } from 'vitest';
import { useServer, visit } from '../../support/server.js';

const server = useServer();

const MODULE = `
	import * as lib from 'svelte-persist-rune/options';
	import { createHistory } from 'svelte-persist-rune/history';
	import { persistStore } from 'svelte-persist-rune/store';
	import { writable } from 'svelte/store';

	export const errors = [];
	const cookie = { ...lib.BrowserCookieStorage, onError: (error) => errors.push(error.code) };
	const untouchable = { storageRead() { errors.push('read'); }, storageWrite() { errors.push('write'); } };
	const defaults = { list: [] };

	export class User {
		name = $persist('guest', 'name', cookie);
		#secret = $persist('none', 'secret', { ...cookie, ...lib.addEncryptionStorage(lib.addPrefixStorage(cookie, 'p.'), '00'.repeat(16)) });
		local = $persist(defaults, 'local', untouchable);
		note = $persist('', 'note.' + this.name, cookie);
		greeting = $derived('Hello ' + this.name);
		constructor() { this.age = $persist(0, 'age', { ...cookie, version: 1, migrate: { 1: (v) => v }, schema: (v) => +v.toFixed() }); }
		get secret() { return this.#secret; }
		set secret(value) { this.#secret = value; }
	}
	export const user = new User();
	export const cart = $persist(defaults.list, 'cart', cookie);
	export const tags = $persist(new Set(), 'tags', { ...cookie, ...lib.DevalueSerializer });
	export const history = createHistory($persist.of(cart));
	export const reset = () => $persist.of(user.name).reset();

	let loose = $persist(user.name, 'name', cookie);
	const closure = (() => { let name = $persist('guest', 'name', cookie); return () => name; })();
	const store = persistStore(writable('guest'), 'name', cookie);
	export const shared = () => { let value; store.subscribe((v) => (value = v))(); return [loose, closure(), value]; };
`;
let app;
let hints;

beforeAll(async () => {
	const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
	// As on a cold server, the module first runs inside someone's request.
	await visit('name="first"; cart=[1]', async () => void (app = await server.load(MODULE)));
	hints = warn.mock.calls.flat();
	warn.mockRestore();
});

test('each of many interleaved requests sees only its own state', async () => {
	const visits = Array.from({ length: 50 }, (_, i) =>
		visit(`name="v${i}"; cart=[${i}]; note.v${i}="n${i}"`, async () => {
			const { user, cart, tags } = app;
			user.local.list.push(i);
			user.secret = `s${i}`;
			tags.add(i);
			await new Promise((resolve) => setTimeout(resolve, (i * 7) % 10));
			app.history.undo();
			return [
				user.greeting,
				user.note,
				user.secret,
				user.local.list,
				cart,
				[...tags],
				app.shared()
			];
		})
	);
	(await Promise.all(visits)).forEach(({ body }, i) => {
		expect(body).toEqual([`Hello v${i}`, `n${i}`, `s${i}`, [i], [i], [i], Array(3).fill('guest')]);
	});
	expect([app.user.name, app.user.local, [...app.cart], app.errors]).toEqual([
		'guest',
		{ list: [] },
		[],
		[]
	]);
});

test('forms that can outlive a request get a hint', () => {
	expect(hints).toEqual([expect.stringMatching(/"name" .* initial value/)]);
});

test('a change sets the cookie, through wrappers too, and reading sets none', async () => {
	const changed = await visit('', () => void ((app.user.secret = 'mine'), app.cart.push('a; b')));
	expect(changed.cookies).toEqual([
		expect.stringMatching(/^p\.secret=~e1:\S+; Path=\/; SameSite=Strict$/),
		'cart=[%22a%3B%20b%22]; Path=/; SameSite=Strict'
	]);
	const jar = changed.cookies.map((cookie) => cookie.split(';')[0]).join('; ');
	const read = await visit(`${jar}; age=3`, () => [
		app.user.secret,
		app.cart,
		app.user.age,
		app.user.name
	]);
	expect(read).toEqual({ body: ['mine', ['a; b'], 3, 'guest'], cookies: [], vary: 'Cookie' });
});

test('reset removes the cookie', async () => {
	const { body, cookies } = await visit('name="a"', async () => (await app.reset(), app.user.name));
	expect([body, cookies]).toEqual(['guest', ['name=; Path=/; Max-Age=0; SameSite=Strict']]);
});

test('declarations of one cookie agree within a request', async () => {
	const { body, cookies } = await visit('name="old"', () => {
		const [before, seen] = [new app.User(), app.user.name];
		app.user.name = 'new';
		return [seen, before.name, new app.User().name];
	});
	expect([body, cookies.length]).toEqual([['old', 'new', 'new'], 1]);
});

test.each([
	[undefined, () => app.user.local, null],
	['Accept', () => app.user.name, 'Accept, Cookie'],
	['accept, cookie', () => app.user.name, 'accept, cookie'],
	['*', () => app.user.name, '*']
])('Vary: %s is completed', async (vary, act, expected) => {
	const respond = () => new Response(null, { headers: vary && { vary } });
	expect((await visit('', act, respond)).vary).toBe(expected);
});

test('a response with fixed headers gets its cookie', async () => {
	const { cookies } = await visit(
		'',
		() => (app.user.name = 'a'),
		() => Response.redirect('http://localhost/')
	);
	expect(cookies).toHaveLength(1);
});

test.each([
	'age={',
	'age="text"',
	'age=%E0%A4%A',
	'age=~p1:9:0:1',
	`age=${'1'.repeat(5000)}`,
	'cart=5',
	'cart={"length":1}',
	`cart=${'['.repeat(2000)}${']'.repeat(2000)}`,
	'p.secret=~e1:AAAA',
	'=;;=='
])('the cookie %#, malformed, gives initial and is left alone', async (cookie) => {
	const { body, cookies } = await visit(cookie, () => [app.user.age, app.cart, app.user.secret]);
	expect([body, cookies]).toEqual([[0, [], 'none'], []]);
});

test('a cookie that names one object a billion times is refused', async () => {
	const levels = Array.from({ length: 60 }, (_, i) => [i + 2, i + 2]);
	const cookie = `tags=${encodeURIComponent(JSON.stringify([['Set', 1], ...levels, []]))}`;
	expect((await visit(cookie, () => app.tags.size)).body).toBe(0);
});

test('a change backs up an unreadable cookie, and one that is too large is reported', async () => {
	app.errors.length = 0;
	const { cookies } = await visit(
		'age={',
		() => void ((app.user.age = 1), (app.user.name = 'x'.repeat(5000)))
	);
	expect(cookies.map((cookie) => cookie.split(';')[0])).toEqual([
		'age.backup-1={',
		'age=~p1:1:0:1'
	]);
	expect(app.errors).toEqual(['unreadable', 'quota_exceeded']);
});
