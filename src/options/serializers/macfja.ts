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

/** `@macfja/serializer` with the classes that it may create, by name. */
export function MacfjaSerializerFactory({
	allowedClasses
}: { allowedClasses?: Classes } = {}): PersistentRunesSerializer {
	const serializer: PersistentRunesSerializer = {
		serialize(value) {
			refuseMark(value, (text) => /^#\$@__(instance|reference|constructor)__/.test(text));
			return serialize(toNative(value));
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
