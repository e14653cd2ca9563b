// What a handle can ask of its entry.
import { untrack } from 'svelte';
import { IN_BROWSER } from '../base/environment.js';
import { report, toError } from '../base/errors.js';
import { run } from '../base/job.js';
import { capture, isSamePayload } from '../core/codec.js';
import type { Entry } from '../core/entry.js';
import { entriesAt } from '../core/page.js';
import { dropBackups, resetEntry } from './reset.js';
import { withTimeout } from './timeouts.js';

/** True if the storage leaves it to `initial` to make a part of the value, which may come out otherwise. */
function reloadMayDiffer({ known, codec, holder }: Entry): boolean {
	if (known.text !== undefined) return !!known.lacksFields;
	try {
		return !isSamePayload(capture(codec, holder.initial()), known.base);
	} catch {
		// `initial` may fail once its component is gone.
		return false;
	}
}

export async function flush(entry: Entry): Promise<void> {
	const { location } = entry;
	untrack(() => entry.holder.payload(true));
	let error = await entry.request('confirm');
	if (!error && !entry.isAbandoned) {
		if (!entry.pending && untrack(() => reloadMayDiffer(entry))) entry.requireWrite();
		// In an effect's teardown Svelte shows old values, so look once more after it.
		error = await entry.request('save');
	}
	// After a `switchStorage`, a reload would look in the new storage.
	if (entry.location !== location) return flush(entry);
	if (error) throw error;
}

export async function reset(entry: Entry): Promise<void> {
	// Reading the other variables shows whether one has taken this value in the current tick.
	if (IN_BROWSER) untrack(() => entriesAt<Entry>(null).forEach(({ holder }) => holder.payload()));
	resetEntry(entry, 'edit');
	// A write that is under way may still make a backup, so those go last.
	const removal = entry.request('read', 'save');
	// On a synchronous storage, the backups go within the call.
	const failure = removal instanceof Promise ? await removal : removal;
	if (failure) return;
	try {
		await run(withTimeout(dropBackups(entry.store)));
	} catch (error) {
		report(toError('write_failed', entry.key, error), entry.options.onError);
	}
}

export async function reload(entry: Entry): Promise<void> {
	// The read may give way to a newer one, so wait for what is behind it too.
	if (!(await entry.request('read'))) await entry.request();
}
