import { parse, stringify } from 'superjson';
import type { PersistentRunesSerializer } from '../../runtime/contracts/options.js';

/** superjson: stores Map, Set, Date, BigInt and more, and the classes registered with it. */
export const SuperJsonSerializer: PersistentRunesSerializer = {
	serialize: (value) => stringify(value),
	deserialize: (text) => parse(text)
};
