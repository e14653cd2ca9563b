import { describe, expect, test } from 'vitest';
import { inEachBrowser } from '../../support/engines/index.js';
import { photo, useFiles, withBox } from '../../support/models/file-pages.js';

useFiles();

const LIBRARIES = {
	'idb-keyval': {
		place: `BrowserIndexedDBStorageFactory({ database: 'keyval-store', store: 'keyval' })`,
		get: `keyval.get('k')`,
		set: (value) => `await keyval.set('k', ${value})`
	},
	localForage: {
		place: `BrowserIndexedDBStorageFactory({ database: 'localforage', store: 'keyvaluepairs' })`,
		get: `localforage.getItem('k')`,
		set: (value) => `await localforage.setItem('k', ${value})`
	}
};
const AT = new Date(5).toJSON();

inEachBrowser((browser) => {
	// The automated WebKit is a private window, in which neither library can store a file.
	const hasFiles = browser.name !== 'webkit';
	const RICH = `[{ id: 1, at: new Date(5), photos: ${hasFiles ? `[photo('one'), photo('two')]` : '[]'} }]`;
	const rich = [{ id: 1, at: AT, photos: hasFiles ? [photo('one'), photo('two')] : [] }];

	describe.each(Object.entries(LIBRARIES))('what %s has stored', (_, { place, get, set }) => {
		async function openWith(value, given) {
			const tab = await withBox(await browser.open());
			await tab.run(set(value));
			return tab.reload(given);
		}

		test.each([
			['[]', [{ id: 1 }]],
			['0', 5],
			['true', false],
			[`''`, 'dark']
		])('moves in with JSON, where initial is %s', async (initial, value) => {
			const options = `...BrowserIndexedDBStorage, ...JsonSerializer`;
			const tab = await openWith(
				JSON.stringify(value),
				`() => (${initial}), { ${options}, from: ${place} }`
			);
			await tab.becomes(`${get}.then((old) => old ?? 'gone')`, 'gone');
			expect(await (await tab.reload(`() => (${initial}), { ${options} }`)).value()).toEqual(value);
		});

		test.each(['plain', 'encrypted'])(
			'moves in with its dates and files, as %s',
			async (options) => {
				const tab = await openWith(RICH, `() => [], { ...${options}, from: ${place} }`);
				await tab.becomes(`${get}.then((old) => old ?? 'gone')`, 'gone');
				expect(await tab.value()).toEqual(rich);
				await tab.reload(`() => [], ${options}`);
				expect(await tab.value()).toEqual(rich);
				expect(
					await tab.run('return [box.v[0].at instanceof Date, (await records()).length, errors]')
				).toEqual([true, hasFiles ? 3 : 1, []]);
			}
		);

		test('opens in its own place', async () => {
			const tab = await openWith(RICH, `() => [], ${place}`);
			await tab.save(`await box.h.reload(); box.v[0].id = 2`);
			await tab.reload(`() => [], ${place}`);
			expect(await tab.value()).toEqual([{ ...rich[0], id: 2 }]);
		});

		test('stays until the new place has it', async () => {
			const tab = await openWith(RICH);
			const failure = await tab.run(`
				IDBObjectStore.prototype.put = () => { throw new DOMException('full', 'QuotaExceededError'); };
				return failureOf(declare(() => [], { ...plain, from: ${place} }).h.flush())`);
			expect(failure).toMatch(/^quota_exceeded/);
			expect(await tab.run(`return read(await ${get})`)).toEqual(rich);
		});

		test('is backed up with its files, if the new place has another value', async () => {
			const tab = await openWith(RICH, '() => [], encrypted');
			await tab.save(`box.v.push('newer')`);
			await tab.reload(`() => [], { ...encrypted, from: ${place} }`);
			await tab.becomes(`${get}.then((old) => old ?? 'gone')`, 'gone');
			expect(await tab.value()).toEqual(['newer']);
			await tab.run(`const db = BrowserIndexedDBStorage;
				await db.storageWrite('k', await db.storageRead('k.backup-1'))`);
			expect(await (await tab.reload('() => [], encrypted')).value()).toEqual(rich);
		});

		test.each([
			['JsonSerializer', 'new Map([[1, 2]])', /JSON cannot hold the stored Map/],
			['notes', 'new Uint8Array([1, 2])', /value\[0\].*Uint8Array is not listed/]
		])('stays where it is if %s cannot hold %s', async (serializer, part, reason) => {
			const tab = await openWith(
				`[${part}]`,
				`() => [], { ...encrypted, ...${serializer}, from: ${place} }`
			);
			await tab.save(`box.v.push('newer')`);
			expect(await tab.run(`return [errors[0], show(await read(await ${get}))]`)).toEqual([
				expect.stringMatching(reason),
				expect.stringContaining('[1,2]')
			]);
		});
	});
});
