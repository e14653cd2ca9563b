import { returnRequire } from './borrow-require.js';
import library from 'esserializer';
import { DEV } from 'esm-env';
import { warnOnce } from '../../runtime/base/errors.js';
import type { PersistentRunesSerializer } from '../../runtime/base/options.js';
import { hasESSerializerMark, isAmbiguousUnmarked } from '../../runtime/core/ambiguous-text.js';
import { isObject } from '../../runtime/value/shape.js';
import { refuseMark, toNative } from './native.js';
import { withoutProto } from './plain-json.js';
import { checkRoundTrip } from './round-trip.js';

returnRequire();

interface SerializeOption {
	ignoreProperties?: string[];
	// eslint-disable-next-line @typescript-eslint/no-explicit-any -- each property has its own type
	interceptProperties?: Record<string, (value: any) => unknown>;
}

/** The library would take a number here for the length of a typed array, however large. */
function demandList(_: string, value: unknown): void {
	const part = value as { ess_cn?: unknown; ess_arr?: unknown } | null;
	if (part?.ess_cn && 'ess_arr' in part && !Array.isArray(part.ess_arr)) {
		throw new Error('the items of a collection are not a list');
	}
}

/** A value without the properties that the app leaves out or changes. */
function withoutOptional(value: unknown, option: SerializeOption = {}): unknown {
	const { ignoreProperties = [], interceptProperties = {} } = option;
	const names = [...ignoreProperties, ...Object.keys(interceptProperties)];
	if (!isObject(value) || !names.some((name) => name in value)) return value;
	return Object.fromEntries(Object.entries(value).filter(([key]) => !names.includes(key)));
}

/** The library stores a class under its name. Only a static field makes that writable, and outlasts a build. */
function warnOfName(Class: unknown): void {
	const { name } = Class as { name: string };
	if (Object.getOwnPropertyDescriptor(Class, 'name')?.writable) return;
	warnOnce(
		`ESSerializer stores the class ${name} under its name, which each minified build changes. Add ` +
			`\`static name = '${name}';\` to the class, or use ModelSerializerFactory({ ${name} }).`
	);
}

/** ESSerializer with its options for writing, and the classes that it may create. */
export function ESSerializerSerializerFactory({
	serializeOption,
	classes
}: { serializeOption?: SerializeOption; classes?: unknown[] } = {}): PersistentRunesSerializer {
	if (DEV) classes?.forEach(warnOfName);
	const serializer: PersistentRunesSerializer = {
		serialize(value) {
			refuseMark(value, (text) => text === 'ess_cn');
			const copies = new Map<unknown, unknown>();
			let input = toNative(value, copies);
			if ([...copies.values()].some((part) => part instanceof Map)) {
				throw new Error('ESSerializer would store a Map empty');
			}
			// With options, the library deletes and overwrites properties of the object that it gets.
			if (
				serializeOption &&
				input === value &&
				input?.constructor !== Date &&
				input instanceof Object
			) {
				input = Object.assign(Object.create(Object.getPrototypeOf(input)), input);
			}
			return library.serialize(input, serializeOption);
		},
		deserialize: (text) => library.deserialize(withoutProto(text, demandList), classes)
	};
	const isAmbiguous = isAmbiguousUnmarked(hasESSerializerMark);
	return checkRoundTrip(serializer, { isAmbiguous }, (value) =>
		withoutOptional(value, serializeOption)
	);
}

/** ESSerializer: stores Set, Date, BigInt and RegExp, but no Map. */
export const ESSerializerSerializer: PersistentRunesSerializer =
	/* @__PURE__ */ ESSerializerSerializerFactory();
