import type { PersistError } from '../runtime/base/errors.js';
import { isEnabled, type Entry } from '../runtime/core/entry.js';

/** Why a variable lacks its stored value. An export of what it has instead would later replace that value. */
export function loadFailureOf(entry: Entry): PersistError | undefined {
	const { error, isUnread } = entry.known;
	return error ?? (isUnread && isEnabled(entry) ? entry.failure : undefined);
}
