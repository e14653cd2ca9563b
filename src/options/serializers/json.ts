import type { PersistentRunesSerializer } from '../../runtime/base/options.js';

/* eslint-disable @typescript-eslint/no-explicit-any -- as in the types of JSON itself */

/** JSON with the arguments of `JSON.stringify` and `JSON.parse`. */
export function JsonSerializerFactory({
	replacer,
	reviver,
	space
}: {
	replacer?: ((this: any, key: string, value: any) => any) | (string | number)[] | null;
	reviver?: (this: any, key: string, value: any) => any;
	space?: string | number;
} = {}): PersistentRunesSerializer {
	return {
		serialize: (value) => JSON.stringify(value, replacer as string[], space),
		deserialize: (text) => JSON.parse(text, reviver)
	};
}
