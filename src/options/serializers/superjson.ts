import { deserialize, stringify, type SuperJSONResult } from 'superjson';
import type { PersistentRunesSerializer } from '../../runtime/contracts/options.js';
import { doubting, resemblesSuperJson, type Doubt } from '../../runtime/format/foreign-text.js';
import { own } from '../../runtime/value/shape.js';

/** The library takes the field `json` of any object, and drops the others. */
function parse(text: string): unknown {
	const parsed: unknown = JSON.parse(text);
	if (!resemblesSuperJson(parsed)) throw new Error('superjson has not written the text');
	return deserialize(parsed as SuperJSONResult, { inPlace: true });
}

/** As JSON, its text would suit only a variable with a field of that name. */
const doubt: Doubt = (_text, _value, initial) => own(initial, 'json') !== undefined;

/** superjson: stores Map, Set, Date, BigInt and more, and the classes registered with it. */
export const SuperJsonSerializer: PersistentRunesSerializer = {
	serialize: (value) => stringify(value),
	deserialize: /* @__PURE__ */ doubting(parse, doubt)
};
