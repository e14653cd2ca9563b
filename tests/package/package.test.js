import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { publint } from 'publint';
import { expect, inject, test } from 'vitest';

test('publint has nothing to say', async () => {
	// Packing the checkout would build it again, beneath the tests that are running.
	const pkgDir = `${inject('scratch')}/linted`;
	const { files } = JSON.parse(readFileSync('package.json', 'utf8'));
	for (const part of [...files, 'package.json'])
		cpSync(part, `${pkgDir}/${part}`, { recursive: true });
	expect((await publint({ pkgDir, pack: false, strict: true })).messages).toEqual([]);
});

test.each([
	['', 'PersistError resetAll'],
	['/preprocessor', 'default transformModule'],
	['/vite', 'default'],
	['/plugins', 'persistPlugin persistPreprocessor'],
	['/kit', 'persistHandle'],
	['/server', 'withRequest'],
	['/url', 'UrlStorage UrlStorageFactory buildUrl parseUrl'],
	['/yjs', 'fromYjs readYjs'],
	[
		'/options',
		'BrowserCookieStorage BrowserCookieStorageFactory BrowserIndexedDBStorage BrowserIndexedDBStorageFactory ' +
			'BrowserLocalStorage BrowserSessionStorage ChromeStorageFactory DevalueSerializer DevalueSerializerFactory ' +
			'ESSerializerSerializer ESSerializerSerializerFactory JsonSerializer JsonSerializerFactory MacfjaSerializer ' +
			'MacfjaSerializerFactory MemoryStorage MemoryStorageFactory ModelSerializer ModelSerializerFactory ' +
			'NextJsonSerializer NextJsonSerializerFactory ' +
			'SuperJsonSerializer TextSerializer addCompressionStorage addEncryptionStorage addPrefixStorage ' +
			'buildOptions fromUnstorage switchStorage'
	]
])('svelte-persist-rune%s imports in plain Node, with exactly its names', (entry, names) => {
	const script = `console.log(...Object.keys(await import('svelte-persist-rune${entry}')))`;
	expect(`${execFileSync('node', ['--input-type=module', '-e', script])}`.trim()).toBe(names);
});

test('the lock files name no registry', () => {
	for (const file of ['.', 'bench', 'demo/server'].map((folder) => `${folder}/package-lock.json`)) {
		expect(readFileSync(file, 'utf8')).not.toContain('"resolved"');
	}
});
