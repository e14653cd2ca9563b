import { createCipheriv, createDecipheriv } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import * as options from 'svelte-persist-rune/options';
import { describe, expect, test } from 'vitest';
import {
	decode,
	encodeName,
	encodeValue,
	parseCookies
} from '../../dist/runtime/base/cookie-text.js';
import { ABSENT } from '../../dist/runtime/base/storage.js';
import { anyText, fc } from '../support/arbitraries.js';

const KEY = '00112233445566778899aabbccddeeff';

function wrapped(wrap) {
	const inner = options.MemoryStorageFactory();
	return { inner, outer: wrap(inner) };
}

test('any name and text make one cookie, and come back', () => {
	fc.assert(
		fc.property(anyText, anyText, (name, text) => {
			const cookie = `${encodeName(name)}=${encodeValue(text)}`;
			expect(cookie).toMatch(/^[\w!#$%&'*+.^`|~-]*=[!#-+\--:<-[\]-~]*$/);
			expect(decode(parseCookies(`%=%E0%A4%A; bare; ${cookie}`).get(name)[0])).toBe(
				name === '%' ? '%E0%A4%A' : text
			);
		})
	);
});

test.each([
	{ path: '/; Domain=x' },
	{ domain: 'a; Secure' },
	{ samesite: 'Lax; x' },
	{ maxAge: '1; x' },
	{ expires: 'soon' }
])('the cookie option %j is refused', (given) =>
	expect(() => options.BrowserCookieStorageFactory(given)).toThrow(Object.keys(given)[0])
);

describe('encryption', () => {
	const encrypted = (key = KEY) =>
		wrapped((inner) => options.addEncryptionStorage(inner, key, 'iv'));

	test.each([16, 24, 32])('is standard AES-GCM with a key of %i bytes and a new nonce', (size) => {
		const key = Buffer.alloc(size, 7);
		const { inner, outer } = encrypted(key.toString('hex'));
		const [first, second] = [0, 1].map(() => {
			outer.storageWrite('k', 'Zoë');
			return Buffer.from(inner.storageRead('k').slice(4), 'base64');
		});
		const cipher = createDecipheriv(`aes-${size * 8}-gcm`, key, first.subarray(0, 12));
		cipher.setAAD(Buffer.from('k')).setAuthTag(first.subarray(-16));
		expect(`${cipher.update(first.subarray(12, -16))}${cipher.final()}`).toBe('Zoë');
		expect(first.subarray(0, 12)).not.toEqual(second.subarray(0, 12));
	});

	test('refuses text that was moved, changed or never encrypted', () => {
		const { inner, outer } = encrypted();
		outer.storageWrite('a', 'secret');
		const text = inner.storageRead('a');
		for (const [key, stored] of [
			['b', text],
			['a', text.slice(0, -4)],
			['a', '"plain"']
		]) {
			inner.storageWrite(key, stored);
			expect(() => outer.storageRead(key)).toThrow(expect.objectContaining({ code: 'unreadable' }));
		}
	});

	test('reads the older format with any IV, and checks its tag', () => {
		fc.assert(
			fc.property(
				fc.string({ unit: 'grapheme', size: 'medium' }),
				fc.uint8Array({ minLength: 1, maxLength: 20 }),
				(text, iv) => {
					const cipher = createCipheriv('aes-128-gcm', Buffer.from(KEY, 'hex'), iv);
					const sealed = Buffer.concat([cipher.update(text), cipher.final(), cipher.getAuthTag()]);
					const { inner, outer } = encrypted();
					const store = () =>
						inner.storageWrite('k', `${sealed.toString('hex')}:${Buffer.from(iv).toString('hex')}`);
					store();
					expect(outer.storageRead('k')).toBe(text);
					sealed[0] ^= 1;
					store();
					expect(() => outer.storageRead('k')).toThrow('unreadable');
				}
			)
		);
	});

	test.each(['', 'abc', `${KEY}00`, 'z'.repeat(32), `${KEY}\n`, null])(
		'refuses the key %j at once',
		(key) => {
			expect(() => encrypted(key)).toThrow('32, 48 or 64');
		}
	);
});

describe('compression', () => {
	const { inner, outer } = wrapped(options.addCompressionStorage);

	test('gives back any text, and adds at most its marker', () => {
		fc.assert(
			fc.property(anyText, fc.constantFrom(1, 100), (part, times) => {
				fc.pre(part !== ABSENT);
				const text = part.repeat(times);
				outer.storageWrite('k', text);
				expect(outer.storageRead('k')).toBe(text);
				expect(inner.storageRead('k').length).toBeLessThanOrEqual(text.length + 4);
			})
		);
	});

	test('shrinks repetitive text, and reads what was stored without it', () => {
		outer.storageWrite('k', 'row,'.repeat(1000));
		expect(inner.storageRead('k').length).toBeLessThan(100);
		inner.storageWrite('k', '[1]');
		expect(outer.storageRead('k')).toBe('[1]');
	});

	test('never gives other text for a changed digit', () => {
		const text = JSON.stringify(Array.from({ length: 300 }, (_, n) => n % 37));
		outer.storageWrite('k', text);
		const packed = inner.storageRead('k');
		const outcomes = new Set();
		for (let at = 4; at < packed.length; at++) {
			inner.storageWrite(
				'k',
				packed.slice(0, at) + (packed[at] === 'A' ? 'B' : 'A') + packed.slice(at + 1)
			);
			try {
				outcomes.add(outer.storageRead('k'));
			} catch (error) {
				outcomes.add(error.code);
			}
		}
		// The time in gzip's header has no checksum, and no meaning.
		expect(outcomes).toEqual(new Set([text, 'unreadable']));
	});

	test('refuses to inflate past its limit, and text that is cut short', () => {
		inner.storageWrite('k', `~z1:${gzipSync(Buffer.alloc(33 * 2 ** 20)).toString('base64')}`);
		expect(() => outer.storageRead('k')).toThrow('more than 33554432 bytes');
		outer.storageWrite('k', 'row,'.repeat(1000));
		const text = inner.storageRead('k');
		for (let length = 4; length < text.length - 4; length += 4) {
			inner.storageWrite('k', text.slice(0, length));
			expect(() => outer.storageRead('k')).toThrow('unreadable');
		}
	});
});

describe('serializers', () => {
	class Point {
		x = 1;
		secret = 2;
	}
	const roundTrip = (serializer, value) => serializer.deserialize(serializer.serialize(value));
	const NAMES = ['Json', 'Devalue', 'SuperJson', 'ESSerializer', 'Macfja', 'NextJson'];

	test.each(NAMES)('%s keeps JSON values, and throws on damaged text', (name) => {
		const serializer = options[`${name}Serializer`];
		for (const value of [null, 0, false, '', 'Zoë', '"', [], { a: [1, { b: null }] }]) {
			expect(roundTrip(serializer, value)).toEqual(value);
		}
		expect(() => serializer.deserialize('{"a":')).toThrow();
	});

	test('the factories pass their options on', () => {
		const json = options.JsonSerializerFactory({
			replacer: ['a'],
			space: 1,
			reviver: (k, v) => (k ? v + 1 : v)
		});
		expect(json.serialize({ a: 1, b: 2 })).toBe('{\n "a": 1\n}');
		expect(json.deserialize('{"a":1}')).toEqual({ a: 2 });

		const next = options.NextJsonSerializerFactory({
			stringifyOptionsOrReplacer: { date: 'iso' },
			parseOptionsOrReviver: (k, v) => (k ? 0 : v)
		});
		expect(next.serialize(new Date(0))).toContain('1970-01-01');
		expect(next.deserialize('{"a":1}')).toEqual({ a: 0 });

		const macfja = options.MacfjaSerializerFactory({ allowedClasses: { Point } });
		expect(roundTrip(macfja, [new Point()])[0]).toBeInstanceOf(Point);
		expect(() => options.MacfjaSerializer.deserialize(macfja.serialize(new Point()))).toThrow(
			'not allowed'
		);
	});

	test('ESSerializer leaves the value alone when it ignores a property', () => {
		const point = new Point();
		const serializeOption = { ignoreProperties: ['secret'] };
		const serializer = options.ESSerializerSerializerFactory({ serializeOption, classes: [Point] });
		expect(serializer.serialize(point)).not.toContain('secret');
		expect(point.secret).toBe(2);
		expect(roundTrip(serializer, point)).toBeInstanceOf(Point);
	});

	test('ESSerializer refuses a Map, which it would store empty', () => {
		expect(() => options.ESSerializerSerializer.serialize({ a: new Map([[1, 2]]) })).toThrow('Map');
	});
});

test('buildOptions takes a class instance, and adds nothing of the default storage', () => {
	class Custom {
		#text = 'held';
		storageRead() {
			return this.#text;
		}
		storageWrite() {}
	}
	const custom = new Custom();
	const built = options.buildOptions(undefined, custom, { ttl: 1 });
	expect(Object.keys(built).filter((name) => built[name])).toEqual([
		'serialize',
		'deserialize',
		'storageRead',
		'storageWrite',
		'ttl'
	]);
	expect(built.storageRead()).toBe('held');
	expect(options.buildOptions(undefined, custom).storageRead).toBe(built.storageRead);
});
