import { NJSON, type NjsonParseOptions, type NjsonStringifyOptions } from 'next-json';
import type { Limits } from '../../runtime/base/storage.js';
import type { PersistentRunesSerializer } from '../../runtime/base/options.js';
import { extendSerializer } from '../../runtime/features/extension.js';
import { isRecord } from '../../runtime/value/shape.js';
import { toNative } from './native.js';
import { checkRoundTrip } from './round-trip.js';

type Stringify = Parameters<typeof NJSON.stringify>;
type Parse = Parameters<typeof NJSON.parse>;

const STRING = /"(?:[^"\\]|\\.)*"/gs;

/** The library prints an error's name and message as it reads them, and a reviver visits every hole. */
function checkText(text: string, limits: Limits): void {
	const outline = text.replace(STRING, (string) =>
		/^(name|message)$/.test(NJSON.parse(string)) ? '@' : '""'
	);
	const hasObjectAsText = /@\s*:\s*(?![\s"@\d-]|(null|undefined|true|false)\b)/.test(outline);
	if (hasObjectAsText && outline.includes('Error')) {
		throw new Error("an error's name or message may be an object");
	}
	limits.check(NJSON.parse(text));
}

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
	const serializer: PersistentRunesSerializer = {
		serialize: (value) =>
			NJSON.stringify(toNative(value), stringifyOptionsOrReplacer as Stringify[1], space),
		deserialize: (text) => NJSON.parse(text, parseOptionsOrReviver as Parse[1])
	};
	// With a replacer or a reviver, the app decides what comes back.
	const isCustom = [stringifyOptionsOrReplacer, parseOptionsOrReviver].some(
		(given) => given && (!isRecord(given) || given.replacer || given.reviver)
	);
	return (isCustom ? extendSerializer : checkRoundTrip)(serializer, { checkText });
}

/** Next JSON: stores Map, Set, Date, BigInt and more in a syntax that reads like JavaScript. */
export const NextJsonSerializer: PersistentRunesSerializer =
	/* @__PURE__ */ NextJsonSerializerFactory();
