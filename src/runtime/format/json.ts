import type { PersistentRunesSerializer } from '../contracts/options.js';

/** JSON, the default serializer. It stores plain objects, arrays and JSON's primitives. */
export const JsonSerializer: PersistentRunesSerializer = {
	serialize: (value) => JSON.stringify(value),
	deserialize: (text) => JSON.parse(text)
};
