import { deserialize, stringify, type SuperJSONResult } from 'superjson';
import type { PersistentRunesSerializer } from '../../runtime/contracts/options.js';
import { doubting, resemblesSuperJson } from '../../runtime/format/foreign-text.js';

/** The library takes the field `json` of any object, and drops the others. */
function parse(text: string): unknown {
	const parsed: unknown = JSON.parse(text);
	if (!resemblesSuperJson(parsed)) throw new Error('superjson has not written the text');
	return deserialize(parsed as SuperJSONResult, { inPlace: true });
}

/** superjson: stores Map, Set, Date, BigInt and more, and the classes registered with it. */
export const SuperJsonSerializer: PersistentRunesSerializer = {
	serialize: (value) => stringify(value),
	deserialize: /* @__PURE__ */ doubting(parse, () => false)
};
