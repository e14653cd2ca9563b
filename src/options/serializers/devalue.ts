import { parse, stringify } from 'devalue';
import type { PersistentRunesSerializer } from '../../runtime/contracts/options.js';

/** devalue with your own types: `reducers` take them apart, and `revivers` put them together. */
export function DevalueSerializerFactory({
	reducers,
	revivers
}: {
	reducers?: Parameters<typeof stringify>[1];
	revivers?: Parameters<typeof parse>[1];
} = {}): PersistentRunesSerializer {
	return {
		serialize: (value) => stringify(value, reducers),
		deserialize: (text) => parse(text, revivers)
	};
}

/** devalue: stores Map, Set, Date, BigInt, RegExp, URL, typed arrays, `undefined` and `NaN`. */
export const DevalueSerializer: PersistentRunesSerializer =
	/* @__PURE__ */ DevalueSerializerFactory();
