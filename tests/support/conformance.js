import { expect } from 'vitest';

/** Makes `window.storage` the value of an expression over `lib` and `KEY`. */
export const install = (page, code) =>
	page.run(
		(code) => void (window.storage = lib.evaluate(code, { ...lib, KEY: '0f'.repeat(32) })),
		code
	);

/**
 * What every storage must do. It runs in a page, on `window.storage`, and gives the rules that were
 * broken. It is compiled like any task, so it can use only `lib`.
 */
export async function conformance() {
	const { storage } = window;
	const broken = [];
	const demand = (rule, actual, expected) => {
		if (actual !== expected)
			broken.push(`${rule}: ${JSON.stringify(actual)}, not ${JSON.stringify(expected)}`);
	};
	const read = async (key) => (await storage.storageRead(key)) ?? undefined;

	for (const key of ['absent', 'constructor', '__proto__'])
		demand('absent', await read(key), undefined);

	const texts = [
		'',
		' a ',
		'0',
		'null',
		'"quoted"',
		'{ "a": 1.0 }',
		'Zoë 🙂',
		'a; Path=/x',
		'%41%',
		'\r\n\0',
		'\uFEFFa',
		'~z1:a',
		'~u1:a',
		'ab'.repeat(400)
	];
	if (!window.wholeCharactersOnly) texts.push('\ud83d');
	for (const text of texts) {
		await storage.storageWrite('text', text);
		demand('exact text', await read('text'), text);
	}

	const keys = [
		'a',
		'A',
		'a:b',
		'a/b',
		'a\\b',
		'a?b',
		':a',
		'a b',
		'a=b;c',
		'a%20b',
		'é🙂',
		'..',
		'a$',
		'a~0020b'
	];
	for (const key of keys) await storage.storageWrite(key, `for ${key}`);
	for (const key of keys) demand('distinct keys', await read(key), `for ${key}`);

	const listed = async () => [...(await storage.storageKeys())];
	demand('keys', `${(await listed()).sort()}`, `${[...keys, 'text'].sort()}`);

	await storage.storageRemove('a');
	await storage.storageRemove('never written');
	demand('remove', await read('a'), undefined);
	demand('remove only one', await read('a:b'), 'for a:b');

	if (storage.storageUpdate) {
		const add = () => storage.storageUpdate('count', (text = '0') => `${+text + 1}`);
		await Promise.all(Array.from({ length: 20 }, add));
		demand('atomic update', await read('count'), '20');
		await storage.storageUpdate('count', () => undefined);
		demand('update removes', await read('count'), undefined);
	}

	const first = $persist({ list: [] }, 'rune', { ...storage, onError: lib.onError });
	first.list.push('Zoë');
	await $persist.of(first).flush();
	const second = $persist({ list: [] }, 'rune', { ...storage, onError: lib.onError });
	const synchronous = second.list.length === 1;
	await $persist.of(second).loaded;
	second.list.push(2);
	await lib.until(() => first.list.join() === 'Zoë,2');
	await $persist.of(first).reset();
	await lib.until(() => second.list.length === 0);
	demand('reset', await read('rune'), undefined);

	// Text that cannot be used is kept, in a backup that blocks no save.
	await storage.storageWrite('broken', '{');
	const mended = $persist({ n: 0 }, 'broken', { ...storage, onError() {} });
	await $persist.of(mended).loaded;
	demand('unreadable', $persist.of(mended).error?.code, 'unreadable');
	mended.n = 1;
	await $persist.of(mended).flush();
	demand('saved over it', await read('broken'), '{"n":1}');

	// A missing entry is not an edit, and what is confirmed is stored.
	await storage.storageWrite('kept', '1');
	const quiet = $persist({ n: 0 }, 'quiet', { ...storage, sync: false, onError: lib.onError });
	quiet.n = 1;
	await $persist.of(quiet).flush();
	await storage.storageRemove('quiet');
	await $persist.of(quiet).flush();
	demand('confirmed', await read('quiet'), '{"n":1}');

	await lib.resetAll(storage, { keep: ['kept'] });
	demand('resetAll', `${await listed()} ${mended.n} ${quiet.n}`, 'kept 0 0');

	window.notified = 0;
	window.unsubscribe = storage.storageSubscribe('watched', () => window.notified++);
	return { broken: [...broken, ...lib.errors], synchronous, atomic: !!storage.storageUpdate };
}

/**
 * @param page A page whose `window.storage` is to be checked.
 * @param writer A page whose writes the first one has to hear of, if any.
 */
export async function expectConformance(page, { synchronous = false, atomic = false }, writer) {
	expect(await page.run(conformance)).toEqual({ broken: [], synchronous, atomic });
	if (!writer) return;
	await writer.evaluate('storage.storageWrite("watched", "1")');
	await expect.poll(() => page.evaluate('notified')).toBeGreaterThan(0);
	await page.evaluate('unsubscribe(); notified = 0');
	await writer.evaluate('storage.storageWrite("watched", "2")');
	await expect.poll(() => page.evaluate('storage.storageRead("watched")')).toBe('2');
	expect(await page.evaluate('notified')).toBe(0);
}
