import { execFileSync } from 'node:child_process';
import { describe, expect, test, vi } from 'vitest';
import { fc } from '../../support/arbitraries.js';
import { buildServer, useServer } from '../../support/server.js';

const server = useServer();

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

test('a server needs neither WeakRef nor FinalizationRegistry, which some workers lack', async () => {
	const file = await buildServer(APP, { target: 'webworker' });
	const script = `
		const request = new Request('http://localhost/', { headers: { cookie: 'field="old"' } });
		delete globalThis.WeakRef;
		delete globalThis.FinalizationRegistry;
		const app = await import(${JSON.stringify(file)});
		const response = await app.respond(request, 'new', [[0, 0]]);
		console.log((await response.json()).seen.join());`;
	const output = execFileSync('node', ['--input-type=module', '--eval', script]);
	expect(`${output}`).toBe('old,new\n');
});
