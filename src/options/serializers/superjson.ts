import { deserialize, stringify, type SuperJSONResult } from 'superjson';
import type { PersistentRunesSerializer } from '../../runtime/base/options.js';
import { resemblesSuperJson, type AmbiguityRule } from '../../runtime/core/ambiguous-text.js';
import { own } from '../../runtime/value/shape.js';
import { checkRoundTrip } from './round-trip.js';

/** The library takes the field `json` of any object, and drops the others. */
function parse(text: string): unknown {
	const parsed: unknown = JSON.parse(text);
	if (!resemblesSuperJson(parsed)) throw new Error('superjson has not written the text');
	return deserialize(parsed as SuperJSONResult, { inPlace: true });
}

/**
 * An annotation can name an index far beyond the end of a list, and another make a Set of that list.
 * On a trial with lists that cannot grow, the first one throws.
 */
function checkText(text: string): void {
	const parsed: unknown = JSON.parse(text, (_, part: unknown) =>
		Array.isArray(part) ? Object.preventExtensions(part) : part
	);
	if (resemblesSuperJson(parsed)) deserialize(parsed as SuperJSONResult, { inPlace: true });
}

/** As JSON, its text would suit only a variable with a field of that name. */
const isAmbiguous: AmbiguityRule = (_text, _value, initial) => own(initial, 'json') !== undefined;

/** superjson: stores Map, Set, Date, BigInt and more, and the classes registered with it. */
export const SuperJsonSerializer: PersistentRunesSerializer = /* @__PURE__ */ checkRoundTrip(
	{ serialize: (value) => stringify(value), deserialize: parse },
	{ isAmbiguous, checkText }
);
