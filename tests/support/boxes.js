import { expect } from 'vitest';
import { dumpStorages } from './storage-contents.js';

/**
 * Declares a variable as `window[name]`, with its handle as `window[name + 'Handle']`. `initial`, `key`
 * and `options` are expressions over `lib`, two encryption keys and the reactive object `flags`.
 */
async function declareInPage({ name, initial, key, options, flags: given }) {
	const fresh = $state({});
	const flags = Object.assign((window.flags ??= fresh), given);
	const scope = { ...lib, flags, KEY: '0f'.repeat(16), OTHER_KEY: 'a1'.repeat(16) };
	const value = $persist(lib.evaluate(`(${initial})`, scope), lib.evaluate(key, scope), {
		onError: lib.onError,
		...lib.evaluate(`(${options})`, scope)
	});
	const handle = $persist.of(value);
	Object.assign(window, lib, scope, { [name]: value, [`${name}Handle`]: handle });
	await handle.loaded;
}

export async function declare(page, options, more = {}) {
	const { name = 'box', key = `'${name}'`, initial = '{ list: [] }', flags } = more;
	await page.run(declareInPage, { name, initial, key, options, flags });
	return page;
}

export const becomes = (page, code, value) =>
	expect
		.poll(() => page.evaluate(`(async () => JSON.stringify(await (${code})))()`).then(JSON.parse))
		.toEqual(value);

/** The keys of all that the page's storages hold, and all of it as one text. */
export async function contents(page) {
	const all = await page.evaluate(dumpStorages);
	const keys = [
		...[all.local, all.session, all.hosted].flatMap(Object.keys),
		...all.cookies.map((cookie) => cookie.split('=')[0]),
		...all.databases.flatMap(({ entries }) => entries.map(([key]) => `${key}`))
	];
	return { keys: keys.sort(), text: JSON.stringify(all) };
}

/** An expression for enough items that a list on IndexedDB gets a journal. */
export const MANY =
	"...Array.from({ length: 2000 }, (_, id) => ({ id, text: 'secret'.repeat(6) }))";
