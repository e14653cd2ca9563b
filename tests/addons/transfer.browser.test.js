import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { useBrowser } from '../support/browser.js';
import { runWithLater } from '../support/later-entries.js';

const browser = useBrowser();

async function declare(options = {}) {
	await runWithLater(
		browser.page,
		({ version, prefix = '' }) => {
			const { onError } = lib;
			const migrate = version && { 1: (old) => ({ ...old, size: `${old.size}px` }) };
			const schema = (value) => (value.size === 13 ? undefined.size : value);
			const secret = lib.addEncryptionStorage(
				lib.addPrefixStorage(lib.BrowserIndexedDBStorage, prefix),
				'0f'.repeat(16)
			);
			const notes = $persist([], 'notes', { ...secret, ...lib.DevalueSerializer, onError });
			const view = $persist({ size: 10, token: 'local' }, 'view', {
				version,
				migrate,
				schema,
				omit: ['token'],
				onError
			});
			const small = $persist({ text: '' }, 'small', { ...lib.BrowserCookieStorage, onError });
			const handles = [$persist.of(notes), $persist.of(view), $persist.of(small)];
			const values = () => JSON.parse(JSON.stringify([notes, view, small]));
			const take = (text) =>
				later.importValues(handles, text).catch((error) => `${error.key} ${error.message}`);
			Object.assign(window, { notes, view, small, handles, later, values, take });
		},
		options
	);
}
const read = (code, argument) => browser.page.evaluate(code, argument);
const take = (text) => read((text) => window.take(text), text);
const FRESH = [[], { size: 10, token: 'local' }, { text: '' }];
const FILLED = [
	['Zoë 😀', '1970-01-01T00:00:00.005Z'],
	{ size: 12, token: 'local' },
	{ text: 'a;b' }
];

/** The file of a filled app, which then starts over. */
async function exported(options, next = options) {
	await declare(options);
	await read(
		"notes.push('Zoë 😀', new Date(5)), view.size = 12, view.token = 'secret', small.text = 'a;b'"
	);
	const text = await read('later.exportValues(handles)');
	await read('Promise.all(handles.map((handle) => handle.reset()))');
	await browser.page.reload();
	await declare(next);
	return text;
}
async function reloaded(options) {
	await browser.page.reload();
	await declare(options);
	return read('Promise.all(handles.map((handle) => handle.loaded)).then(values)');
}

test.each([
	['as it was written', (text) => text],
	['with a byte order mark and CRLF', (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`],
	['with other indentation', (text) => JSON.stringify(JSON.parse(text), null, 4)],
	['saved as Latin-1', (text) => Buffer.from(text, 'latin1').toString()]
])('a file %s is imported, and stored when that resolves', async (_, change) => {
	const text = await exported();
	expect(text).not.toContain('secret');
	expect(await take(change(text))).toEqual({ imported: ['notes', 'view', 'small'], skipped: [] });
	expect(await reloaded()).toEqual(FILLED);
});

test('a file from an older version and another prefix is migrated', async () => {
	await take(await exported({ prefix: 'old:' }, { version: 1, prefix: 'new:' }));
	expect(await read('values()')).toEqual([FILLED[0], { size: '12px', token: 'local' }, FILLED[2]]);
});

test.each([
	['from a newer version', (text) => text.replace('{\\"size', '~p1:2:0:$&'), /^view newer_version/],
	['that fails a schema', (text) => text.replace('12', '13'), /^view invalid/],
	['with damaged text', (text) => text.replace('{\\"text', '{'), /^small unreadable/],
	[
		'that a storage has no room for',
		(text) => text.replace('a;b', 'x'.repeat(5000)),
		/^small quota_exceeded/
	],
	[
		'with a key twice',
		(text) => text.replace(/\{\s*"key": "view"[^]*?\n\t\t\},/, '$&$&'),
		/^view .*twice/
	],
	['that is cut short', (text) => text.slice(0, -20), /cut short/],
	['that is empty', () => '', /cut short/],
	['of other JSON', () => '{"values":[1]}', /not an export/],
	['of another app', (text) => text.replaceAll('"key": "', '$&other'), /none of the keys/],
	['of a newer format', (text) => text.replace('"format": 1', '"format": 2'), /newer format/]
])('a file %s changes nothing', async (_, change, message) => {
	expect(await take(change(await exported()))).toMatch(message);
	expect([await read('values()'), await reloaded()]).toEqual([FRESH, FRESH]);
});

test('a file past the limit is refused, and a key that the app has dropped is named', async () => {
	const text = await exported();
	expect(await read("take(' '.repeat(50_000_001))")).toMatch(/may have 50000000/);
	expect(await take(text.replace('"small"', '"gone"'))).toMatchObject({ skipped: ['gone'] });
});

test('a value that has not loaded is not exported as `initial`', async () => {
	await read('localStorage.view = "{"');
	await declare();
	expect(await read('later.exportValues(handles).catch((error) => error.key + error.code)')).toBe(
		'viewunreadable'
	);
});

test("a file that a release's inspector has exported opens", async () => {
	const theme = await runWithLater(
		browser.page,
		async (text) => {
			let theme = $persist('', 'theme');
			await later.importValues([$persist.of(theme)], text);
			return [theme, localStorage.theme];
		},
		readFileSync('fixtures/released/cb08f1a.export.json', 'utf8')
	);
	expect(theme).toEqual(['light!', '"light!"']);
});
