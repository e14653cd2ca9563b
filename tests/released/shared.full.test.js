// What leaves a browser: links, Yjs documents and export files.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { pages, useBrowser } from '../support/browser.js';
import { runWithLater } from '../support/later-entries.js';
import { fixtureOf, RELEASES } from '../support/releases.js';

const browser = useBrowser();

async function openLink({ key, initial, value }) {
	const state = $persist(lib.evaluate(initial, lib), key, { ...UrlStorage, onError: lib.onError });
	await $persist.of(state).flush();
	return [$state.snapshot(state), lib.evaluate(value, lib), lib.errors];
}

async function openDocument({ initial, options = '({})', update, copy, source }) {
	const toBytes = (text) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
	const doc = new later.Y.Doc();
	if (source === 'update') later.Y.applyUpdate(doc, toBytes(update));
	else {
		const request = indexedDB.open('user');
		request.onupgradeneeded = () => {
			const updates = request.result.createObjectStore('updates', { autoIncrement: true });
			for (const record of copy) updates.add(toBytes(record));
			request.result.createObjectStore('custom');
		};
		await new Promise((done) => (request.onsuccess = done));
		request.result.close();
	}
	const persistence = new later.IndexeddbPersistence('user', doc);
	const state = $persist(lib.evaluate(initial, lib), 'k', {
		...fromYjs(doc, { persistence }),
		...lib.evaluate(options, lib),
		onError: lib.onError
	});
	await $persist.of(state).loaded;
	return [$state.snapshot(state), lib.errors];
}

async function importFile({ values, text }) {
	const boxes = values.map(({ key, options }) => {
		let state = $persist(null, key, lib.evaluate(options, lib));
		return { handle: $persist.of(state), read: () => state, clear: () => (state = null) };
	});
	await later.importValues(
		boxes.map(({ handle }) => handle),
		text
	);
	const { serialize } = lib.DevalueSerializer;
	return [
		boxes.map(({ read }) => serialize(read())),
		values.map(({ value }) => serialize(lib.evaluate(value, lib)))
	];
}

async function declareOnDocument(hasCopy) {
	const { Y } = later;
	const doc = new Y.Doc();
	const persistence = hasCopy ? new later.IndexeddbPersistence('user', doc) : undefined;
	const state = $persist({ title: '', rows: [{ id: 1 }, { id: 2 }] }, 'k', {
		...fromYjs(doc, { persistence }),
		onError: lib.onError
	});
	Object.assign(window, {
		state,
		handle: $persist.of(state),
		errors: lib.errors,
		give: () => [...Y.encodeStateAsUpdate(doc)],
		take: (bytes) => Y.applyUpdate(doc, Uint8Array.from(bytes))
	});
	await window.handle.loaded;
}
const shown = (page) => () => page.evaluate('JSON.parse(JSON.stringify([state, errors]))');

describe.each(RELEASES.slice(2))('from %s', (commit) => {
	const { links, documents, file } = JSON.parse(
		readFileSync(fixtureOf(commit, 'shared.json'), 'utf8')
	);

	test.each(links)('the link $query keeps its meaning', async (link) => {
		await browser.page.goto(`${pages.url}blank.html${link.query}`);
		const [opened, written, errors] = await runWithLater(browser.page, openLink, link);
		expect([opened, errors]).toEqual([written, []]);
	});

	describe.each(['update', 'copy'])('as its %s', (source) => {
		test.each(documents)('the document of $initial opens whole', async (row) => {
			const opened = await runWithLater(browser.page, openDocument, { ...row, source });
			expect(opened).toEqual([row.value, []]);
		});
	});

	test('an export file is imported whole', async () => {
		const [imported, exported] = await runWithLater(browser.page, importFile, file);
		expect(imported).toEqual(exported);
	});

	test('the names of its later entry points are there', async () => {
		const names = () => Object.keys(later);
		const released = await runWithLater(browser.page, names, undefined, `/${commit}/`);
		expect(await runWithLater(browser.page, names)).toEqual(expect.arrayContaining(released));
	});

	test('a device of it and a device of this code merge their edits', async () => {
		const [released, current] = [browser.page, await browser.open(await browser.newDevice())];
		await runWithLater(released, declareOnDocument, false, `/${commit}/`);
		await runWithLater(current, declareOnDocument, false);
		await released.evaluate('state.title = "old"; state.rows.push({ id: 3 }); handle.flush()');
		await current.evaluate('state.rows.shift(); state.rows[0].done = true; handle.flush()');
		await released.evaluate(`take([${await current.evaluate('give()')}])`);
		await current.evaluate(`take([${await released.evaluate('give()')}])`);
		const merged = { title: 'old', rows: [{ id: 2, done: true }, { id: 3 }] };
		for (const page of [released, current]) await expect.poll(shown(page)).toEqual([merged, []]);
	});

	test('a device of it reads and keeps a nested value, and a row that has changed lists', async () => {
		const [released, current] = [browser.page, await browser.open(await browser.newDevice())];
		await runWithLater(released, declareOnDocument, false, `/${commit}/`);
		await runWithLater(current, declareOnDocument, false);
		await current.evaluate('state.more = { done: [], at: { id: 7, tags: ["a"] } }; handle.flush()');
		await current.evaluate('state.more.done.push(state.rows.pop()); handle.flush()');
		await released.evaluate(`take([${await current.evaluate('give()')}])`);
		await expect.poll(shown(released)).toEqual(await shown(current)());
		await released.evaluate(
			'state.more.done[0].n = 1; state.more.at.tags[0] = "b"; handle.flush()'
		);
		await current.evaluate(`take([${await released.evaluate('give()')}])`);
		await expect.poll(shown(current)).toEqual(await shown(released)());
		expect((await shown(current)())[0].more).toEqual({
			done: [{ id: 2, n: 1 }],
			at: { id: 7, tags: ['b'] }
		});
	});

	test('a tab of it and a tab of this code share one local copy', async () => {
		const [released, current] = [browser.page, await browser.open()];
		await runWithLater(released, declareOnDocument, true, `/${commit}/`);
		await runWithLater(current, declareOnDocument, true);
		await released.evaluate('state.title = "old"; handle.flush()');
		await expect.poll(() => current.evaluate('state.title')).toBe('old');
		await current.evaluate('state.rows.pop(); handle.flush()');
		const merged = [{ title: 'old', rows: [{ id: 1 }] }, []];
		await expect.poll(shown(released)).toEqual(merged);
		await released.reload();
		await runWithLater(released, declareOnDocument, true);
		expect(await shown(released)()).toEqual(merged);
	});
});
