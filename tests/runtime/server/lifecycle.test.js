import { resetAll } from 'svelte-persist-rune';
import { addPrefixStorage, BrowserCookieStorage } from 'svelte-persist-rune/options';
import { expect, test } from 'vitest';
import { useServer, visit } from '../../support/server.js';

const server = useServer();
const load = (options) =>
	server.load(`
		import * as lib from 'svelte-persist-rune/options';
		const cookie = lib.BrowserCookieStorage;
		export const choice = $persist({ on: false }, 'choice', cookie);
		export const list = $persist([], 'list', { ...cookie, ...${options} });
		export const flush = () => $persist.of(list).flush();`);
const pairs = ({ cookies }) => cookies.map((cookie) => cookie.split(';')[0]).sort();

test("`enabled` goes by each request's own consent", async () => {
	const { list, flush } = await load('{ enabled: () => choice.on }');
	const act = async () => (list.push(2), [list, await flush().catch((error) => error.code)]);
	const refused = await visit('list=[1]', act);
	expect([refused.body, refused.cookies]).toEqual([[[2], 'disabled'], []]);
	const allowed = await visit('list=[1]; choice={"on":true}', act);
	expect([allowed.body, pairs(allowed)]).toEqual([[[1, 2], null], ['list=[1%2C2]']]);
});

test('`from` reads the old cookie, and moves it with the first change', async () => {
	const { list } = await load("{ from: [lib.BrowserLocalStorage, { key: 'old' }] }");
	const read = await visit('old=[1]', () => list);
	expect([read.body, read.cookies]).toEqual([[1], []]);
	expect(pairs(await visit('old=[1]', () => list.push(2)))).toEqual(['list=[1%2C2]', 'old=']);
});

test('`switchStorage` gives the cookie its new lifetime', async () => {
	const { list, choice } = await load(
		'lib.switchStorage(((long) => () => (choice.on ? long : cookie))(lib.BrowserCookieStorageFactory({ maxAge: 9 })))'
	);
	const { cookies } = await visit('list=[1]', () => [list.length, (choice.on = true)]);
	expect(cookies).toContainEqual('list=[1]; Path=/; Max-Age=9; SameSite=Strict');
});

test("`resetAll` acts on the request's cookies", async () => {
	const { list } = await load("lib.addPrefixStorage(cookie, 'app.')");
	const answer = await visit('app.list=[1]; app.closed=1; app.theme=1; session=1', async () => {
		list.push(2);
		await resetAll();
		const before = [...list];
		await resetAll(addPrefixStorage(BrowserCookieStorage, 'app.'), { keep: ['theme'] });
		return [before, list];
	});
	expect([answer.body, pairs(answer)]).toEqual([
		[[1, 2], []],
		['app.closed=', 'app.list=']
	]);
});
