import { expect, test } from 'vitest';
import { useServer, visit } from '../../support/server.js';

const server = useServer();

const SOURCE = `
	import { BrowserCookieStorage, buildOptions, ModelSerializerFactory } from 'svelte-persist-rune/options';
	import { SvelteSet } from 'svelte/reactivity';

	export class Prefs {
		theme = $state('light');
		seen = new SvelteSet();
		isDark = $derived(this.theme === 'dark');
	}
	export const errors = [];
	const onError = (error) => errors.push(error.code);
	const options = buildOptions(ModelSerializerFactory({ Prefs }), BrowserCookieStorage, { onError });
	export const DEFAULTS = new Prefs();
	export const constant = $persist(DEFAULTS, 'constant', options);
	export const model = new (class {
		list = $persist([DEFAULTS], 'list', options);
		local = $persist(DEFAULTS, 'local', ModelSerializerFactory({ Prefs }));
	})();`;

const cookie = (name, data) => `${name}=${encodeURIComponent(JSON.stringify(data))}`;

test("a server reads and sets a visitor's instances, without their deriveds", async () => {
	const { constant, Prefs } = await server.load(SOURCE);
	const given = cookie('constant', { '~type': 'Prefs', theme: 'dark' });
	const read = await visit(given, () => [constant instanceof Prefs, constant.isDark]);
	expect([read.body, read.cookies]).toEqual([[true, true], []]);

	const { cookies } = await visit(given, () => void constant.seen.add('a'));
	expect(JSON.parse(decodeURIComponent(/=(.*?);/.exec(cookies[0])[1]))).toEqual({
		'~type': 'Prefs',
		theme: 'dark',
		seen: { '~type': 'SvelteSet', a: true }
	});
});

test('no instance is shared between requests, or with `initial`', async () => {
	const { constant, model, DEFAULTS } = await server.load(SOURCE);
	const all = () => [constant, model.list[0], model.local];
	const visits = ['ann', 'ben', 'cy'].map((name) =>
		visit('', async () => {
			for (const prefs of all()) prefs.seen.add(name);
			await new Promise((resolve) => setTimeout(resolve, 5));
			return all()
				.flatMap(({ seen }) => [...seen])
				.join();
		})
	);
	const bodies = (await Promise.all(visits)).map(({ body }) => body);
	expect([bodies, DEFAULTS.seen.size]).toEqual([['ann,ann,ann', 'ben,ben,ben', 'cy,cy,cy'], 0]);
});

test.each([
	['an unlisted class', { '~type': 'Function' }],
	['another kind than the constant', { '~type': 'Map' }],
	[
		'too deep a key',
		{ '~type': 'Prefs', seen: { '~type': 'Set', [`~${'['.repeat(300)}${']'.repeat(300)}`]: true } }
	]
])('a cookie with %s gives `initial`, and an error', async (_, data) => {
	const { constant, errors } = await server.load(SOURCE);
	errors.length = 0;
	const { body, cookies } = await visit(cookie('constant', data), () => constant.theme);
	expect([body, cookies, errors.length]).toEqual(['light', [], 1]);
});
