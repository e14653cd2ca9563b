// For `remember`: a second entry, which keeps a variable's edits on another storage.
import { IN_BROWSER } from '../runtime/base/environment.js';
import type { Storage } from '../runtime/base/options.js';
import { createHolder } from '../runtime/core/browser-variable.svelte.js';
import { dataOf, type Payload } from '../runtime/core/codec.js';
import { Entry, type Outcome } from '../runtime/core/entry.js';
import type { StoreContext } from '../runtime/core/store.js';
import { extensionOf, locate } from '../runtime/features/extension.js';
import { QueuedEntry } from '../runtime/features/queue.js';
import { openStore } from '../runtime/features/wrapped-store.js';

const UNKNOWN = '~unknown';

export function openMemory(storage: Storage, context: StoreContext): Entry | undefined {
	const { key, codec, initial, options, settings } = context;
	const location = locate(storage, key);
	if (!IN_BROWSER && !extensionOf(location.storage).perRequest) return;
	return new (IN_BROWSER ? QueuedEntry : Entry)(
		key,
		{
			codec,
			Store: settings.Store,
			options: { ...storage, ...options, writeInitial: false },
			createStore: (entry) => openStore(location, entry)
		},
		createHolder(codec, initial, initial),
		initial
	);
}

/** Replaces what is remembered, or removes it. A failure is reported and retried, as any entry's. */
export function remember(memory: Entry, payload: Payload): Outcome {
	// With no base that it could equal, the value is written whatever the storage holds.
	memory.forget(UNKNOWN);
	memory.holder.take(dataOf(memory.codec, payload));
	return memory.request('save');
}
