// Stored text gives the value that its writer meant, or an error and a backup.
import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.js';

const browser = useBrowser();
const { run } = browser;

test.each(['["red","green","blue"]', '[1,2,3]', '[{"a":1},2,3]'])(
	'the list %s is not misread by devalue',
	async (text) => {
		const result = await run(async (text) => {
			localStorage.k = text;
			const v = $persist([], 'k', { ...lib.DevalueSerializer, onError: lib.onError });
			const first = [...v];
			v.push('new');
			await $persist.of(v).flush();
			return [first, lib.errors, localStorage['k.backup-1']];
		}, text);
		expect(result).toEqual([[], ['unreadable'], text]);
	}
);

test.each(['123456789123456789123', '1.50', '1e3', '-0', ' 1', '[1, 2]', '007', 'dark'])(
	'the text %j, which JSON would not write, is a string where initial is one',
	async (text) => {
		const value = await run((text) => {
			localStorage.k = text;
			let v = $persist('', 'k');
			return v;
		}, text);
		expect(value).toBe(text);
	}
);

const SERIALIZERS = ['Json', 'Devalue', 'SuperJson', 'ESSerializer', 'Macfja', 'NextJson', 'Text'];

test.each(SERIALIZERS)(
	'what any serializer wrote, %s reads as it was meant, or keeps',
	async (reader) => {
		const { misread, count } = await run(
			async ({ reader, writers, seed }) => {
				const fc = await lib.fastCheck();
				const { value } = fc.letrec((tie) => ({
					value: fc.oneof(
						{ maxDepth: 2 },
						fc.constantFrom(0, 1, 2, -1, '', 'a', '1', 'Date', true, null),
						fc.array(tie('value'), { maxLength: 3 }),
						fc.dictionary(fc.constantFrom('a', 'b', 'json'), tie('value'), {
							noNullPrototype: true
						})
					)
				}));
				const rich = [
					new Set([1]),
					new Map([[1, 2]]),
					new Date(5),
					{ at: new Date(5), set: new Set() },
					5n
				];
				function blankOf(of) {
					if (typeof of === 'string') return '';
					if (of?.constructor === Object)
						return Object.fromEntries(Object.keys(of).map((key) => [key, 0]));
					if (of instanceof Date) return new Date(0);
					return of instanceof Object ? new of.constructor() : (of?.constructor(0) ?? of);
				}
				const { serialize: print } = lib.DevalueSerializer;
				const misread = [];
				let count = 0;
				for (const meant of [...fc.sample(value, { seed, numRuns: 150 }), ...rich]) {
					for (const writer of writers.filter((name) => name !== reader)) {
						const { serialize, deserialize } = lib[`${writer}Serializer`];
						let text;
						try {
							text = serialize(meant);
							if (print(deserialize(text)) !== print(meant)) continue;
						} catch {
							continue;
						}
						// devalue's own text for an empty list, which holds nothing either way.
						if (text === '[[]]') continue;
						const storage = lib.MemoryStorageFactory();
						storage.storageWrite('k', text);
						let v = $persist.raw(blankOf(meant), 'k', {
							...lib[`${reader}Serializer`],
							...storage,
							onError() {}
						});
						const read = print(v);
						v = 'edited';
						await $persist.of(v).flush();
						count++;
						const isKept = storage.storageRead('k.backup-1') === text;
						if (read !== print(meant) && !isKept) misread.push(`${writer} ${text} -> ${read}`);
					}
				}
				return { misread: [...new Set(misread)], count };
			},
			{ reader, writers: SERIALIZERS, seed: Number(process.env.SEED ?? 1) }
		);
		expect(misread).toEqual([]);
		expect(count).toBeGreaterThan(500);
	}
);
