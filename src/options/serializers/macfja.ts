import { deserialize, serialize } from '@macfja/serializer';
import type { PersistentRunesSerializer } from '../../runtime/base/options.js';
import { isAmbiguousUnmarked, hasMacfjaMark } from '../../runtime/core/ambiguous-text.js';
import { refuseMark, toNative } from './native.js';
import { withoutProto } from './plain-json.js';
import { checkRoundTrip } from './round-trip.js';

type Classes = Parameters<typeof deserialize>[1];

function parse(text: string, allowedClasses: Classes): unknown {
	const json = withoutProto(text);
	const value: unknown = deserialize(json, allowedClasses);
	// The library answers every failure with its input.
	if (value === json) throw new Error('the text is damaged, or has a class that is not allowed');
	return value;
}

/** The library stores the name of a constructor, which a build changes. These have the listed names. */
function prototypesFor(classes: Classes = {}): Map<unknown, object> {
	const listed = Object.entries(classes).filter(([, Class]) => isAppsOwn(Class.prototype));
	return new Map(listed.map(([name, Class]) => [Class, { constructor: { name } }]));
}

/** The library knows built-in classes by their own names. */
const isAppsOwn = (prototype: object): boolean =>
	!(Symbol.toStringTag in prototype) &&
	![Array, Date, Error, RegExp].some(
		(Class) => prototype === Class.prototype || prototype instanceof Class
	);

/** `@macfja/serializer` with the classes that it may create, by name. */
export function MacfjaSerializerFactory({
	allowedClasses
}: { allowedClasses?: Classes } = {}): PersistentRunesSerializer {
	const prototypes = prototypesFor(allowedClasses);
	const serializer: PersistentRunesSerializer = {
		serialize(value) {
			refuseMark(value, (text) => /^#\$@__(instance|reference|constructor)__/.test(text));
			return serialize(toNative(value, new Map(), prototypes));
		},
		deserialize: (text) => parse(text, allowedClasses)
	};
	return checkRoundTrip(serializer, {
		isAmbiguous: isAmbiguousUnmarked(hasMacfjaMark)
	});
}

/** `@macfja/serializer`: stores Map, Set, Date, BigInt and RegExp. */
export const MacfjaSerializer: PersistentRunesSerializer =
	/* @__PURE__ */ MacfjaSerializerFactory();
