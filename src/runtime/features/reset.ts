// Takes an entry back to `initial`, for `reset()` and for `resetAll` in this tab or another.
import { untrack } from 'svelte';
import { IN_BROWSER } from '../base/environment.js';
import { report, toError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import type { Storage, Text } from '../base/options.js';
import { present, type Location } from '../base/storage.js';
import type { Entry, Outcome, Restart } from '../core/entry.js';
import { backupsOf, extensionOf } from './extension.js';
import { entriesAt } from '../core/page.js';
import type { Store } from '../core/store.js';
import { tabs, type Message } from './channel.js';

/** The next write removes what is stored. */
export function resetEntry(entry: Entry, cause: Restart, removesOnly?: Text[]): void {
	untrack(() => {
		entry.holder.restart(entry.renewInitial(), cause);
		entry.markReset(entry.holder.payload(), removesOnly);
	});
}

/** As `resetEntry`, with no way back. Returns false if the entry had to be abandoned. */
export function startOver(entry: Entry, removesOnly?: Text[]): boolean {
	try {
		resetEntry(entry, 'start', removesOnly);
		return true;
	} catch (error) {
		// `initial` has thrown, as it may once its component is gone. The old value must stay out.
		if (entry.isListening) report(toError('write_failed', entry.key, error), entry.options.onError);
		entry.abandon();
		return false;
	}
}

/** @param askedAt When another tab called `resetAll`. What that tab has stored since then stays. */
export function wipe(entry: Entry, askedAt?: number): Outcome {
	const { received, known, sent } = entry;
	const isOlder = (text?: Text | null): text is string =>
		!!text && (text !== received?.text || received.at! <= askedAt!);
	const removesOnly = askedAt ? [known.text, sent?.text].filter(isOlder) : undefined;
	if (startOver(entry, removesOnly)) return entry.request('save');
}

export function* dropBackups({ location: { storage, address }, otherStores = [] }: Store): Job {
	yield* backupsOf(storage).drop(storage, address);
	for (const other of otherStores) yield* dropBackups(other);
}

/** What a storage is called in every tab of an app. */
export const nameOf = (storage: Storage): string =>
	extensionOf(storage).name ?? `${storage.storageRead}`;

/** True if the page has another storage by that name, as one function or class makes them. */
export function hasTwin({ storage, identity }: Location): boolean {
	const name = nameOf(storage);
	return entriesAt<Entry>(null).some(
		({ location }) => location.identity !== identity && nameOf(location.storage) === name
	);
}

/** Of two storages with one name, the one that was meant is that whose entry has gone. */
async function wipeIfGone(entry: Entry, askedAt: number): Promise<unknown> {
	try {
		// A message can be quicker than the change that it tells of.
		for (const wait of [0, 100, 400]) {
			if (wait) await new Promise((resolve) => setTimeout(resolve, wait));
			const text = present((await entry.store.read()) as Text);
			if (text === undefined) return wipe(entry, askedAt);
		}
	} catch (error) {
		report(toError('read_failed', entry.key, error), entry.options.onError);
	}
}

async function onMessage(data: Message): Promise<void> {
	if (data.type !== 'wipe') return;
	const { at, prefix, kept, only } = data;
	tabs().tell({ type: 'wiping', at });
	const named = entriesAt<Entry>(null).filter(({ location: { storage, address } }) => {
		const isListed = address.startsWith(prefix) && (only?.includes(address) ?? true);
		return isListed && !kept.includes(address) && nameOf(storage) === data.storage;
	});
	const isAmbiguous = data.hasTwin || (named.length > 0 && hasTwin(named[0].location));
	await Promise.all(named.map((entry) => (isAmbiguous ? wipeIfGone : wipe)(entry, at)));
	tabs().tell({ type: 'wiped', at });
}

/**
 * From now on, this page follows a `resetAll` in another tab. It is also the step of calls that
 * would not follow just by seeing their entry go.
 */
export function followResets(): undefined {
	if (IN_BROWSER) tabs().listeners.add(onMessage);
}
