import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.js';

const browser = useBrowser();
const fixture = (name) => JSON.parse(readFileSync(`fixtures/${name}.json`, 'utf8'));

/** Reads the row's text, then stores its value anew. Values are compared in devalue's notation. */
async function readAndWrite({ key = 'k', stored, cookie, value, options }) {
	const evaluate = (code) =>
		new Function(...Object.keys(lib), `return ${code}`)(...Object.values(lib));
	const reducers = { Point: (part) => part instanceof lib.Point && { ...part } };
	const print = lib.DevalueSerializerFactory({ reducers }).serialize;
	Date.now = () => 1_700_000_000_000;
	crypto.getRandomValues = (bytes) => bytes;
	if (cookie) document.cookie = cookie;
	else localStorage.setItem(key, stored);

	let state = $persist(null, key, { ...evaluate(options), onError: lib.onError });
	const read = print(state);
	await $persist.of(state).reset();
	state = evaluate(value);
	await lib.tick();
	const written = cookie ? document.cookie : localStorage.getItem(key);
	return { read, wanted: print(evaluate(value)), written, errors: lib.errors };
}

test.each(fixture('stored-formats'))('$format is read and written exactly', async (row) => {
	const { read, wanted, written, errors } = await browser.run(readAndWrite, row);
	expect([read, written, errors]).toEqual([wanted, row.cookie ?? row.stored, []]);
});

test.each(fixture('stored-by-others'))(
	'%#: reads what $writer stored with $serializer',
	async (row) => {
		const plain = row.cookie ? 'BrowserCookieStorage' : 'BrowserLocalStorage';
		const storage = row.encryptionKey
			? `addEncryptionStorage(${plain}, '${row.encryptionKey}', 'iv')`
			: plain;
		const options = `buildOptions(${row.serializer}, ${storage})`;
		const { read, wanted, errors } = await browser.run(readAndWrite, { ...row, options });
		expect([read, errors]).toEqual([wanted, []]);
	}
);
