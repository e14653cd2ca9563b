import { EventEmitter } from 'node:events';
import { AsyncResource } from 'node:async_hooks';
import { describe, expect, test, vi } from 'vitest';
import { fc } from '../../support/arbitraries.js';
import { buildServer, useServer, visit } from '../../support/server.js';

const server = useServer();
const load = (code) =>
	server.load(`
		import * as lib from 'svelte-persist-rune/options';
		import { z } from 'zod';
		const cookie = lib.BrowserCookieStorage;
		${code}`);

test.each([
	['a migration', '{ version: 1, migrate: { 1: (old) => ({ ...DEFAULTS, ...old }) } }'],
	['a migration that gives its defaults', '{ version: 1, migrate: { 1: () => DEFAULTS } }'],
	["a schema's catch", '{ schema: z.object({ seen: z.array(z.string()).catch([]) }) }'],
	['a schema function', '{ schema: () => Object.freeze(DEFAULTS) }'],
	['mergeDefaults', '{ mergeDefaults: true }'],
	['omit', "{ omit: ['seen'] }"],
	['a reviver', 'lib.JsonSerializerFactory({ reviver: () => DEFAULTS })'],
	['a serializer with a cache', '{ serialize: JSON.stringify, deserialize: () => DEFAULTS }']
])('what comes from %s is not shared between visitors', async (_, options) => {
	const app = await load(`
		export const DEFAULTS = { seen: [] };
		export const v = $persist(DEFAULTS, 'k', { ...cookie, ...${options} });`);
	for (const name of ['ann', 'ben']) {
		const { body } = await visit('k={}', () => (app.v.seen.push(name), app.v.seen));
		expect([body, app.DEFAULTS]).toEqual([[name], { seen: [] }]);
	}
});

test("a response that the app shares carries no visitor's cookie on", async () => {
	const { v } = await load("export const v = $persist([], 'k', cookie);");
	const shared = new Response(null, { status: 204 });
	const first = await visit(
		'',
		() => v.push('ann'),
		() => shared
	);
	const second = await visit(
		'',
		() => {},
		() => shared
	);
	expect([first.cookies.length, second.cookies, [...shared.headers]]).toEqual([1, [], []]);
});

test.each([
	['Strict', 'cross-site', 0],
	['Strict', 'same-origin', 1],
	['Lax', 'cross-site', 1]
])('a missing %s cookie, on a %s navigation, is set %i times', async (samesite, site, count) => {
	const { v } = await load(`
		const storage = lib.BrowserCookieStorageFactory({ samesite: '${samesite}' });
		export const v = $persist([], 'k', { ...storage, onError() {} });`);
	const { cookies } = await visit({ 'sec-fetch-site': site }, () => v.push(1));
	expect(cookies).toHaveLength(count);
});

test("a function's variable has the cookie, and a closure that lives on shows it to nobody else", async () => {
	const { useTheme } = await load(`
		export function useTheme() {
			let theme = $persist('light', 'k', cookie);
			return { get: () => theme, set: (next) => (theme = next) };
		}`);
	const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
	let kept;
	const first = await visit('k="dark"', () => [(kept = useTheme()).get(), kept.set('secret')]);
	expect([first.body, first.cookies.length]).toEqual([['dark', 'secret'], 1]);
	expect([(await visit('', () => kept.get())).body, kept.get()]).toEqual(['light', 'light']);
	warn.mockRestore();
});

test.each(['', 'k={"n":3,"twice":6}'])(
	'an accessor keeps working, with the cookie %j',
	async (cookie) => {
		const { v } = await load(
			"export const v = $persist({ n: 1, get twice() { return this.n * 2; } }, 'k', cookie);"
		);
		expect((await visit(cookie, () => ((v.n = 5), v.twice))).body).toBe(10);
	}
);

test("with AsyncResource.bind, a shared emitter's callback sees its own visitor", async () => {
	const { v } = await load("export const v = $persist({ name: '' }, 'k', cookie);");
	const news = new EventEmitter();
	const seen = [];
	await visit(
		'k={"name":"ann"}',
		() =>
			void news.on(
				'',
				AsyncResource.bind(() => seen.push(v.name))
			)
	);
	await visit('k={"name":"ben"}', () => news.emit(''));
	expect(seen).toEqual(['ann']);
});

/** Each form of declaration, as a function that gives the object with the field `text`. */
const APP = `
	import * as lib from 'svelte-persist-rune/options';
	import { withRequest } from 'svelte-persist-rune/server';
	import { SvelteMap } from 'svelte/reactivity';

	const DEFAULTS = { text: '', nested: { text: '' }, list: [{ text: '' }] };
	const cookie = lib.BrowserCookieStorage;
	class Model {
		text = $persist('', 'field', cookie);
		raw = $persist.raw(DEFAULTS, 'raw', cookie);
		#hidden = $persist(DEFAULTS, 'hidden', cookie);
		local = $persist(DEFAULTS, 'local');
		constructor() { this.late = $persist(DEFAULTS, 'late', cookie); }
		get hidden() { return this.#hidden; }
	}
	const model = new Model();
	const constant = $persist(DEFAULTS, 'constant', cookie);
	const migrated = $persist(DEFAULTS, 'migrated', { ...cookie, version: 1, migrate: { 1: () => DEFAULTS } });
	const map = $persist(new SvelteMap([[1, DEFAULTS]]), 'map', lib.buildOptions(lib.DevalueSerializer, cookie));
	const database = $persist(DEFAULTS, 'database', lib.BrowserIndexedDBStorage);
	function useText(key) {
		let text = $persist('', key, cookie);
		return { get text() { return text; }, set text(next) { text = next; } };
	}
	let first;
	const FORMS = [
		() => model, () => model.raw.nested, () => model.hidden.list[0], () => model.local.nested,
		() => model.late, () => constant.nested, () => migrated.list[0], () => map.get(1).nested,
		() => database.nested, () => useText('call'), () => (first ??= useText('kept'))
	];
	export const count = FORMS.length;

	export const respond = (request, secret, steps) =>
		withRequest(request, async () => {
			const seen = [];
			for (const [form, wait] of steps) {
				seen.push(FORMS[form]().text);
				FORMS[form]().text = secret;
				await new Promise((resolve) => (wait ? setTimeout(resolve, wait - 1) : resolve()));
				seen.push(FORMS[form]().text);
			}
			const all = FORMS.map((form) => form().text);
			return Response.json({ seen, all }, { headers: { 'x-text': model.text } });
		});
`;

describe.each([
	['in development', () => server.load(APP)],
	['built for Node', async () => import(await buildServer(APP))],
	['built for workers', async () => import(await buildServer(APP, { target: 'webworker' }))]
])('%s', (_, start) => {
	test('a cookie is read and set, and no visitor of many sees a secret of another', async () => {
		const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
		const app = await start();
		const send = (cookie, ...rest) =>
			app.respond(new Request('http://localhost/', { headers: { cookie } }), ...rest);

		const response = await send('field="old"', 'new', [[0, 0]]);
		expect([(await response.json()).seen, response.headers.getSetCookie()]).toEqual([
			['old', 'new'],
			['field=%22new%22; Path=/; SameSite=Strict']
		]);

		const steps = fc.array(fc.tuple(fc.nat(app.count - 1), fc.nat(2)), { minLength: 1 });
		await Promise.all(
			fc.sample(steps, 300).map(async (own, n) => {
				const secret = `secret${n}x`;
				const answer = await send(`migrated={}; field="${secret}"`, secret, own);
				const { seen, all } = await answer.json();
				const shown = JSON.stringify([seen, all, [...answer.headers]]);
				expect(new Set(shown.match(/secret\d+x/g))).toEqual(new Set([secret]));
				expect(seen.filter((_, at) => at % 2)).toEqual(own.map(() => secret));
			})
		);
		warn.mockRestore();
	});
});
