import { deserialize, serialize } from '@macfja/serializer';
import type { PersistentRunesSerializer } from '../../runtime/contracts/options.js';
import { toNative } from './native.js';
import { withoutProto } from './plain-json.js';

/** `@macfja/serializer` with the classes that it may create, by name. */
export function MacfjaSerializerFactory({
	allowedClasses
}: { allowedClasses?: Parameters<typeof deserialize>[1] } = {}): PersistentRunesSerializer {
	return {
		serialize: (value) => serialize(toNative(value)),
		deserialize(text) {
			const json = withoutProto(text);
			const value: unknown = deserialize(json, allowedClasses);
			// The library answers every failure with its input.
			if (value === json)
				throw new Error('the text is damaged, or has a class that is not allowed');
			return value;
		}
	};
}

/** `@macfja/serializer`: stores Map, Set, Date, BigInt and RegExp. */
export const MacfjaSerializer: PersistentRunesSerializer =
	/* @__PURE__ */ MacfjaSerializerFactory();
