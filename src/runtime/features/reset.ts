// Takes an entry back to `initial`, for `reset()` and for `resetAll` in this tab or another.
import { untrack } from 'svelte';
import { IN_BROWSER } from '../base/environment.js';
import { report, toError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import type { Storage, Text } from '../base/options.js';
import { abandon, type Entry, type Outcome, type Restart } from '../core/entry.js';
import { backupsOf, extensionOf } from './extension.js';
import { entriesAt } from '../core/page.js';
import type { Store } from '../core/store.js';
import { tabs, type Message } from './channel.js';

/** The next write removes what is stored. */
export function resetEntry(entry: Entry, cause: Restart, removesOnly?: Text[]): void {
	entry.arrival = undefined;
	const base = untrack(() => {
		entry.holder.restart((entry.initial = entry.holder.initial()), cause);
		return entry.holder.payload();
	});
	entry.settle({ text: null, base, due: 'remove', isReset: true, removesOnly });
}

/** @param askedAt When another tab called `resetAll`. What that tab has stored since then stays. */
export function wipe(entry: Entry, askedAt?: number): Outcome {
	const { arrival, known, sent } = entry;
	const isOlder = (text?: Text | null): text is string =>
		!!text && (text !== arrival?.text || arrival.at! <= askedAt!);
	try {
		resetEntry(entry, 'start', askedAt ? [known.text, sent?.text].filter(isOlder) : undefined);
	} catch (error) {
		// `initial` has thrown, as it may once its component is gone. The old value must stay out.
		if (entry.isListening) report(toError('write_failed', entry.key, error), entry.options.onError);
		return void abandon(entry);
	}
	return entry.request('save');
}

export function* dropBackups({ location: { storage, address }, formers = [] }: Store): Job {
	yield* backupsOf(storage).drop(storage, address);
	for (const former of formers) yield* dropBackups(former);
}

/** What a storage is called in every tab of an app. */
export const nameOf = (storage: Storage): string =>
	extensionOf(storage).name ?? `${storage.storageRead}`;

async function onMessage(data: Message): Promise<void> {
	if (data.type !== 'wipe') return;
	const { at, prefix, kept, only } = data;
	const outcomes: Outcome[] = [];
	tabs().tell({ type: 'wiping', at });
	for (const entry of entriesAt<Entry>(null)) {
		const { storage, address } = entry.location;
		const isNamed = address.startsWith(prefix) && (only?.includes(address) ?? true);
		if (isNamed && !kept.includes(address) && nameOf(storage) === data.storage) {
			outcomes.push(wipe(entry, at));
		}
	}
	await Promise.all(outcomes);
	tabs().tell({ type: 'wiped', at });
}

/**
 * From now on, this page follows a `resetAll` in another tab. It is also the step of calls that
 * would not follow just by seeing their entry go.
 */
export function followResets(): undefined {
	if (IN_BROWSER) tabs().listeners.add(onMessage);
}
