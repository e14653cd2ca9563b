import type { PersistentRunesSerializer } from '../../runtime/base/options.js';
import type { AmbiguityRule } from '../../runtime/core/ambiguous-text.js';
import { extendSerializer } from '../../runtime/features/extension.js';

/** Another serializer's output is text like any other, so all that can be done is to keep a copy. */
const isAmbiguous: AmbiguityRule = (text, _, initial) => {
	if (initial == null ? text === 'null' : typeof initial !== 'string') return true;
	try {
		JSON.parse(text);
		return /^["[{]/.test(text);
	} catch {
		return false;
	}
};

function serialize(value: unknown): string {
	if (typeof value === 'string') return value;
	throw new TypeError(`TextSerializer stores strings, and not a value of type ${typeof value}`);
}

/** A string, stored as it is, for an inline script or a server that reads it. */
export const TextSerializer: PersistentRunesSerializer = /* @__PURE__ */ extendSerializer(
	{ serialize, deserialize: (text) => text },
	{ isAmbiguous }
);
