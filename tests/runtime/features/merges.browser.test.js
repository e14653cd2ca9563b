import { expect, test } from 'vitest';
import { becomes, declare } from '../../support/boxes.js';
import { useBrowser } from '../../support/browser.js';

const browser = useBrowser();
const CART = "{ n: 0, list: [{ sku: 'a', count: 1, note: '' }] }";

/** Two tabs make an edit each without hearing of the other's. It gives the one that has merged. */
async function collide(options, theirs, mine, initial = CART) {
	const tabs = [await browser.open(), browser.page];
	for (const page of tabs) await declare(page, `{ sync: false, ${options} }`, { initial });
	await tabs[0].evaluate(`${theirs}; boxHandle.flush()`);
	// Another process may take a moment to see it.
	await tabs[1].evaluate(`sleep(50).then(() => { ${mine}; return boxHandle.flush(); })`);
	return tabs[1];
}

test.each(['', '...BrowserIndexedDBStorage, ...DevalueSerializer'])(
	'identify matches rows, with {%s}',
	async (more) => {
		const page = await collide(
			`identify: (row) => row.sku, ${more}`,
			"box.list[0].count = 2; box.list.unshift({ sku: 'b' })",
			"window.row = box.list[0]; row.note = 'gift'"
		);
		await becomes(page, '[box.list, box.list[1] === row, errors]', [
			[{ sku: 'b' }, { sku: 'a', count: 2, note: 'gift' }],
			true,
			[]
		]);
	}
);

test.each(['', '...BrowserIndexedDBStorage'])(
	'merge adds up two equal edits, with {%s}',
	async (more) => {
		const merge = 'merge: (base, mine, theirs) => ({ ...mine, n: mine.n + theirs.n - base.n })';
		await becomes(await collide(`${merge}, ${more}`, 'box.n++', 'box.n++'), '[box.n, errors]', [
			2,
			[]
		]);
	}
);

test.each([
	'merge() { throw Error(); }',
	'merge() {}',
	'async merge(base, mine) { return mine; }',
	'merge: () => ({ n: 1n })',
	'identify() { throw Error(); }',
	'identify: () => 1'
])('%s is reported, and loses neither side', async (rule) => {
	const page = await collide(
		rule,
		"box.n = 1; box.list.push({ sku: 'b' })",
		"box.n = 2; box.list.push({ sku: 'c' })"
	);
	await becomes(
		page,
		'[box.n, box.list.map((row) => row.sku), errors, JSON.parse(localStorage["box.backup-1"]).n]',
		[2, ['a', 'b', 'c'], ['merge_failed'], 1]
	);
});

test.each(["omit: ['accounts.*.token']", "pick: ['accounts.*.name']"])(
	'%s covers every account',
	async (paths) => {
		const page = await collide(
			paths,
			"delete box.accounts.a; box.accounts.c = { name: 'C', token: 3 }",
			"box.accounts['x.y'] = { name: 'X', token: 4 }",
			"{ accounts: { a: { name: 'A', token: 1 }, b: { name: 'B', token: 2 } } }"
		);
		await becomes(page, '[box.accounts, localStorage.box]', [
			{ b: { name: 'B', token: 2 }, c: { name: 'C' }, 'x.y': { name: 'X', token: 4 } },
			'{"accounts":{"b":{"name":"B"},"c":{"name":"C"},"x.y":{"name":"X"}}}'
		]);
	}
);

test('TextSerializer stores any string as it is, and nothing else', async () => {
	const seen = await browser.run(async () => {
		const options = { ...lib.TextSerializer, onError: lib.onError };
		function reopen() {
			const value = $persist('other', 'k', { ...options, sync: false });
			return value;
		}
		let text = $persist('light', 'k', options);
		const seen = [];
		for (const next of ['dark', '', '12', '"a"', 'undefined', '~p1:1:0:x', 5]) {
			text = next;
			await lib.tick();
			seen.push([localStorage.k, reopen()]);
			if (text !== next) throw Error('the variable has changed');
		}
		return [seen, lib.errors];
	});
	const marked = ['undefined', '~p1:1:0:x', '~p1:1:0:x'].map((text) => [`~p1:0:0:${text}`, text]);
	expect(seen).toEqual([
		[...['dark', '', '12', '"a"'].map((text) => [text, text]), ...marked],
		['unserializable']
	]);
});
