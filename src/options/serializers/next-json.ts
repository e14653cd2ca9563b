import { NJSON, type NjsonParseOptions, type NjsonStringifyOptions } from 'next-json';
import type { PersistentRunesSerializer } from '../../runtime/contracts/options.js';
import { toNative } from './native.js';

type Stringify = Parameters<typeof NJSON.stringify>;
type Parse = Parameters<typeof NJSON.parse>;

/** Next JSON with the arguments of `NJSON.stringify` and `NJSON.parse`. */
export function NextJsonSerializerFactory({
	stringifyOptionsOrReplacer,
	space,
	parseOptionsOrReviver
}: {
	stringifyOptionsOrReplacer?: NjsonStringifyOptions | Stringify[1];
	space?: string | number;
	parseOptionsOrReviver?: NjsonParseOptions | Parse[1];
} = {}): PersistentRunesSerializer {
	return {
		serialize: (value) =>
			NJSON.stringify(toNative(value), stringifyOptionsOrReplacer as Stringify[1], space),
		deserialize: (text) => NJSON.parse(text, parseOptionsOrReviver as Parse[1])
	};
}

/** Next JSON: stores Map, Set, Date, BigInt and more in a syntax that reads like JavaScript. */
export const NextJsonSerializer: PersistentRunesSerializer =
	/* @__PURE__ */ NextJsonSerializerFactory();
