// What SvelteKit runs for a request, in both majors.
import { beforeAll, describe, expect, test } from 'vitest';
import { SLOW } from '../support/app-pages.js';
import { configureKit, installApp, serve, shell } from '../support/apps.js';

const cookieOf = (name) => `prefs=${encodeURIComponent(JSON.stringify({ name, seen: [] }))}`;
const get = (url, cookie, more) => fetch(url, { headers: { cookie }, ...more });

describe.each(['kit2', 'kit3'])('%s', (name) => {
	let folder;
	beforeAll(async () => {
		folder = await installApp(name, { source: 'kit-server-src', usesLibrary: false });
		configureKit(
			folder,
			'experimental: { remoteFunctions: true }, compilerOptions: { experimental: { async: true } }'
		);
		await shell('npm run build', folder);
	});

	test('each step of a stream sees its own visitor', SLOW, async () => {
		const { url } = await serve('start', folder);
		const visitors = Array.from({ length: 20 }, (_, n) => `v${n}`);
		for (const path of ['/live', '/stream/pull', '/stream/transform', '/stream/iterator']) {
			const seen = visitors.map(async (visitor) => {
				const text = await (await get(url + path, cookieOf(visitor))).text();
				return text.match(/\w+:[\w,]+(?=\))/g);
			});
			expect([path, await Promise.all(seen)]).toEqual([
				path,
				visitors.map((v) => [1, 2, 3, 4].map((times) => `${v}:${Array(times).fill(v)}`))
			]);
		}
	});

	test("a sub-request shares state only if it carries the visitor's cookies", SLOW, async () => {
		const { url } = await serve('start', folder);
		for (const [cookie, init, text, stored] of [
			[cookieOf('ann'), {}, 'ann?! ann?!', ['ann?!']],
			['quoted="a"; odd=%; empty=; ' + cookieOf('ann'), {}, 'ann?! ann?!', ['ann?!']],
			[cookieOf('ann'), { credentials: 'omit' }, 'guest! ann?', ['ann?']],
			['', { credentials: 'omit' }, 'guest! guest?', ['guest?']],
			[cookieOf('ann'), { headers: { cookie: cookieOf('ben') } }, 'ben! ann?', ['ann?']],
			['', { headers: { cookie: cookieOf('ben') } }, 'ben! guest?', ['guest?']]
		]) {
			const query = new URLSearchParams({ init: JSON.stringify(init) });
			const response = await get(`${url}/fetch?${query}`, cookie);
			const names = response.headers
				.getSetCookie()
				.map((header) => JSON.parse(decodeURIComponent(/=([^;]*)/.exec(header)[1])).name);
			expect([init, await response.text(), names]).toEqual([init, text, stored]);
		}
	});

	test('routes answer the same with the hook and without it', SLOW, async () => {
		const servers = [await serve('start', folder), await serve('start', folder, { HOOK: 'off' })];
		const cases = await (await fetch(`${servers[0].url}/same/list`)).json();
		expect(cases.length).toBeGreaterThan(20);

		async function answer({ url }, path) {
			const headers = { cookie: 'a=%41; b=2', 'if-none-match': '"1"' };
			try {
				const response = await fetch(url + path, { headers, redirect: 'manual' });
				// Only the guard reads a cookie variable.
				const mayDiffer = path.startsWith('/guard') ? /^(date|vary)$/ : /^date$/;
				const kept = [...response.headers].filter(([header]) => !mayDiffer.test(header));
				const all = [response.status, kept, await response.text()];
				return JSON.stringify(all).replaceAll(url, '');
			} catch (error) {
				return error.message;
			}
		}
		for (const path of [...cases, ...cases.map((path) => `${path}?seen`), '/guard', '/guard?sub']) {
			const [hooked, bare] = await Promise.all(servers.map((server) => answer(server, path)));
			expect.soft(hooked, path).toBe(bare);
		}
	});

	test('development warns of state that is used outside its request', SLOW, async () => {
		const { url, output } = await serve('dev', folder);
		for (const path of ['/stream/pull', '/fetch?init={}'])
			await (await get(url + path, cookieOf('ann'))).text();
		expect(output()).not.toContain('[svelte-persist-rune]');
		await get(`${url}/home`, cookieOf('ann'));
		await expect.poll(output).toMatch(/"prefs" was read outside any request, as in `reroute`/);
		await (await get(`${url}/tick`, cookieOf('ann'))).text();
		await expect.poll(output).toMatch(/"prefs" .* edited after its response had ended/);
	});
});
