import type { Format } from '../format/format.js';
import { TextStore } from '../sync/entry-store.js';
import { Entry, type Local } from '../sync/entry.js';
import type { Setup } from './setup.js';

/** The entry of a key, for a `local` that holds a copy of `initial`. Nothing is read yet. */
export function createEntry(
	key: string,
	setup: Setup,
	format: Format,
	local: Local,
	initial: unknown
): Entry {
	const location = setup.locate?.(setup.options, key) ?? { storage: setup.options, address: key };
	const store = setup.createStore?.(location, format) ?? new TextStore(location, format);
	return new Entry({ key, settings: setup, format, store, local, initial });
}
