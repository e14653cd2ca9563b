import type { PersistentRunesStorage } from '../../runtime/base/options.js';
import { wrap } from './wrap.js';

/** Puts `prefix` in front of every key. */
export function addPrefixStorage(
	storage: PersistentRunesStorage,
	prefix: string
): PersistentRunesStorage {
	if (typeof prefix !== 'string')
		throw new TypeError('addPrefixStorage needs a string as its prefix.');
	return wrap(storage, { prefix });
}
