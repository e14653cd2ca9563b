import { stringify, unflatten } from 'devalue';
import type { PersistentRunesSerializer } from '../../runtime/base/options.js';
import { type AmbiguityRule } from '../../runtime/core/ambiguous-text.js';
import { extendSerializer } from '../../runtime/features/extension.js';
import { same } from '../../runtime/value/compare.js';
import { isArray } from '../../runtime/value/shape.js';

type Revivers = Parameters<typeof unflatten>[1];

/** devalue writes a table of parts. It reads many a JSON list as one, and ignores what is left over. */
function parse(text: string, revivers: Revivers): unknown {
	const table: unknown = JSON.parse(text);
	if (!isArray(table)) return unflatten(table as number, revivers);
	const used = new Uint8Array(table.length);
	const watched = new Proxy(table, {
		get(_, key) {
			if (typeof key === 'string') used[+key] = 1;
			return Reflect.get(table, key);
		}
	});
	const value: unknown = unflatten(watched, revivers);
	if (used.includes(0)) throw new Error('the text is a list that devalue has not written');
	return value;
}

const kindOf = (part: unknown): string => (isArray(part) ? 'list' : typeof part);

/** All of devalue's text is JSON too. It is ambiguous where, as JSON, it would suit the variable. */
const isAmbiguous: AmbiguityRule = (text, value, initial) => {
	if (same(value, initial)) return false;
	if (!text.startsWith('[')) return true;
	if (initial != null && !isArray(initial)) return false;
	if (isArray(initial) && !isArray(value)) return true;
	return new Set((JSON.parse(text) as unknown[]).map(kindOf)).size === 1;
};

/** devalue with your own types: `reducers` take them apart, and `revivers` put them together. */
export function DevalueSerializerFactory({
	reducers,
	revivers
}: {
	reducers?: Parameters<typeof stringify>[1];
	revivers?: Revivers;
} = {}): PersistentRunesSerializer {
	const serializer: PersistentRunesSerializer = {
		serialize: (value) => stringify(value, reducers),
		deserialize: (text) => parse(text, revivers)
	};
	return extendSerializer(serializer, { isAmbiguous });
}

/** devalue: stores Map, Set, Date, BigInt, RegExp, URL, typed arrays, `undefined` and `NaN`. */
export const DevalueSerializer: PersistentRunesSerializer =
	/* @__PURE__ */ DevalueSerializerFactory();
