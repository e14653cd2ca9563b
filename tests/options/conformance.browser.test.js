import { test } from 'vitest';
import { expectConformance, install } from '../support/conformance.js';
import { inEachBrowser } from '../support/engines/index.js';

const sync = { synchronous: true };
const STORAGES = [
	['BrowserLocalStorage', sync, 'other tab'],
	['BrowserSessionStorage', sync],
	['BrowserCookieStorage', sync, 'other tab'],
	['BrowserCookieStorageFactory({ expires: 1, samesite: "Lax" })', sync, 'other tab'],
	['switchStorage(() => BrowserLocalStorage)', sync, 'other tab'],
	['MemoryStorage', sync, 'same page'],
	['BrowserIndexedDBStorage', { atomic: true }, 'other tab'],
	['fromUnstorage(createStorage())', {}, 'same page'],
	['addPrefixStorage(BrowserLocalStorage, "app:")', sync, 'other tab'],
	['addEncryptionStorage(BrowserCookieStorage, KEY)', sync, 'other tab'],
	['addCompressionStorage(MemoryStorageFactory())', sync, 'same page'],
	[
		'addCompressionStorage(addEncryptionStorage(addPrefixStorage(BrowserIndexedDBStorage, "p"), KEY))',
		{ atomic: true },
		'other tab'
	],
	[
		'addPrefixStorage(addEncryptionStorage(addCompressionStorage(BrowserLocalStorage), KEY), "p")',
		sync,
		'other tab'
	]
];

inEachBrowser((browser) => {
	test.each(STORAGES)('%s conforms', async (code, traits, hears) => {
		const page = await browser.open();
		const writer = hears === 'other tab' ? await browser.open() : hears && page;
		for (const each of new Set([page, writer ?? page])) await install(each, code);
		await expectConformance(page, traits, writer);
	});
});
