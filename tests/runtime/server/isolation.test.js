import { EventEmitter } from 'node:events';
import { AsyncResource } from 'node:async_hooks';
import { expect, test, vi } from 'vitest';
import { useServer, visit } from '../../support/server.js';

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
