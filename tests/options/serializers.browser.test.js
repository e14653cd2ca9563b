import { expect, test } from 'vitest';
import { useBrowser } from '../support/browser.js';

const browser = useBrowser();

const VALUES = {
	bytes: 'new Uint8Array([1, 2, 255])',
	'no bytes': 'new Uint8Array()',
	'part of a buffer': 'new Uint8Array([1, 2, 3, 4]).subarray(1, 3)',
	shorts: 'new Int16Array([-1, 300])',
	floats: 'new Float32Array([1.5, 2])',
	'odd floats': 'new Float64Array([NaN, Infinity])',
	bigints: 'new BigInt64Array([-1n])',
	buffer: 'new Uint8Array([1, 2]).buffer',
	view: 'new DataView(new Uint8Array([1, 2, 3]).buffer, 1)',
	'bytes in a list in a Map': 'new Map([[1, [new Uint8Array([7])]]])',
	'a buffer in a Set': 'new Set([new Uint8Array([7]).buffer])',
	blob: 'new Blob(["a"])',
	'invalid date': 'new Date(NaN)',
	'search parameters': 'new URLSearchParams("a=1")',
	'key constructor': '({ constructor: 1 })',
	'key prototype': '({ prototype: new Date(0) })',
	'key __proto__': `JSON.parse('{"__proto__":1}')`,
	'keys of methods': '({ toString: 1, valueOf: 2, hasOwnProperty: 3, toJSON: 4, length: 5 })',
	'keys like paths': '({ "a.b": new Date(0), a: { b: 1 }, "": 1n, "\\\\": new Date(1) })',
	'keys of odd text': '({ "\\ud800": 1, "\\n\\"": 2 })'
};

/** What each serializer refuses. All else has to come back. */
const REFUSED = {
	Devalue: ['blob', 'key __proto__'],
	SuperJson: [
		...['buffer', 'view', 'a buffer in a Set', 'blob', 'invalid date', 'search parameters'],
		...['key constructor', 'key prototype', 'key __proto__']
	],
	NextJson: [
		...['odd floats', 'buffer', 'view', 'a buffer in a Set', 'blob', 'search parameters'],
		'key __proto__'
	],
	Macfja: [
		...['bytes', 'no bytes', 'part of a buffer', 'shorts', 'floats', 'odd floats', 'bigints'],
		...['buffer', 'view', 'bytes in a list in a Map', 'a buffer in a Set', 'blob'],
		...['invalid date', 'search parameters', 'key constructor', 'key __proto__']
	],
	ESSerializer: [
		...['odd floats', 'view', 'bytes in a list in a Map', 'blob', 'invalid date'],
		...['search parameters', 'key __proto__']
	]
};

test.each(Object.keys(REFUSED))(
	'%s gives a value back whole, or keeps the old one',
	async (name) => {
		const outcomes = await browser.run(
			async ([name, values]) => {
				function print(value) {
					if (Object(value) !== value) return typeof value + String(value);
					const kind = Object.prototype.toString.call(value);
					if (value instanceof ArrayBuffer) return kind + new Uint8Array(value);
					if (value instanceof DataView)
						return kind + new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
					if (value instanceof Date) return kind + +value;
					return `${kind}(${[...(value[Symbol.iterator] ? value : Object.entries(value))].map(print)})`;
				}
				const options = { ...lib[`${name}Serializer`], onError() {} };
				const outcomes = {};
				for (const [key, code] of Object.entries(values)) {
					const box = $persist({ v: 'old' }, key, options);
					await $persist.of(box).flush();
					box.v = lib.evaluate(code, {});
					const failure = await $persist
						.of(box)
						.flush()
						.catch((error) => error.code);
					localStorage.copy = localStorage[key];
					const reloaded = $persist({ v: 'none' }, 'copy', options);
					const isRight = print(reloaded.v) === print(failure ? 'old' : lib.evaluate(code, {}));
					outcomes[key] = isRight ? (failure ?? 'whole') : `broken: ${print(reloaded.v)}`;
				}
				return outcomes;
			},
			[name, VALUES]
		);
		const expected = Object.keys(VALUES).map((key) => [
			key,
			REFUSED[name].includes(key) ? 'unserializable' : 'whole'
		]);
		expect(outcomes).toEqual(Object.fromEntries(expected));
	}
);
