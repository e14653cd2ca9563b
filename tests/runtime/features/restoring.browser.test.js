// What `initial` adds to a stored value is the same after a reload.
import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.js';

const browser = useBrowser();

/** Runs each piece of code after a load of its own, and gives the results. */
async function visits(call, ...codes) {
	const results = [];
	for (const code of codes) {
		await browser.page.reload();
		const task = `async () => {
			console.warn = () => {};
			let v = ${call};
			const h = $persist.of(v);
			await h.loaded;
			${code}
		}`;
		results.push(await browser.run(task));
	}
	return results;
}

test.each([
	['id', ''],
	['name', ', { identify: (column) => column.name }']
])('functions, accessors and dates go by %s', async (field, options) => {
	const columns = `[
		{ ${field}: 'name', show: () => 'N', get label() { return 'Name'; }, since: '2026-01-01T00:00:00.000Z' },
		{ ${field}: 'age', show: () => 'A', get label() { return 'Age'; }, since: new Date(0) }
	]`;
	const [, found] = await visits(
		`$persist(${columns}, 'k'${options})`,
		`v.reverse(); v.unshift({ ${field}: 'new' }); await h.flush();`,
		`return v.map((each) => [each.${field}, each.show?.(), each.label, each.since instanceof Date].join());`
	);
	expect(found).toEqual(['new,,,false', 'age,A,Age,true', 'name,N,Name,false']);
});

const INITIAL = "{ name: '', device: Math.random() }";
const CONFIRM = 'await h.flush(); return v.device;';

test.each([
	['mergeDefaults', '{ mergeDefaults: true }', `localStorage.k = '{"name":"Ann"}';`, ''],
	['reset()', '{}', "v.name = 'Ann';", 'await h.reset();'],
	['ttl', '{ ttl: 60_000 }', `localStorage.k = '~p1:0:1:{"name":"Ann","device":2}';`, '']
])('flush() stores a random default that %s has brought', async (_, options, prepare, act) => {
	const [, confirmed, reloaded] = await visits(
		`$persist(${INITIAL}, 'k', ${options})`,
		`await h.flush(); ${prepare} await lib.sleep();`,
		act + CONFIRM,
		'return v.device;'
	);
	expect(confirmed).toBeLessThan(1);
	expect(reloaded).toBe(confirmed);
});
