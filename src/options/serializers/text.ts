import type { PersistentRunesSerializer } from '../../runtime/contracts/options.js';
import { doubting, type Doubt } from '../../runtime/format/foreign-text.js';

/** Another serializer's output is text like any other, so all that can be done is to keep a copy. */
const doubt: Doubt = (text, _, initial) => {
	if (initial == null ? text === 'null' : typeof initial !== 'string') return true;
	try {
		JSON.parse(text);
		return /^["[{]/.test(text);
	} catch {
		return false;
	}
};

/** A string, stored as it is, for an inline script or a server that reads it. */
export const TextSerializer: PersistentRunesSerializer = {
	serialize(value) {
		if (typeof value === 'string') return value;
		throw new TypeError(`TextSerializer stores strings, and not a value of type ${typeof value}`);
	},
	deserialize: /* @__PURE__ */ doubting((text) => text, doubt)
};
