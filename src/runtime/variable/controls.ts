// What a handle can ask of its variable.
import { untrack } from 'svelte';
import { report, toError } from '../contracts/errors.js';
import { run } from '../contracts/job.js';
import type { Link, Variable } from './variable.js';

export async function flush(variable: Variable): Promise<void> {
	const { link } = variable;
	untrack(() => link.entry.local.current(true));
	// In an effect's teardown Svelte shows old values, so look once more after it.
	const error = (await link.request('confirm')) ?? (await link.request('save'));
	// After a `switchStorage`, a reload would look in the new storage.
	if (link.successor) return flush(variable);
	if (error) throw error;
}

export async function reset({ link, setup }: Variable): Promise<void> {
	const { entry } = link;
	untrack(() => entry.reset());
	// A write that is under way may still make a backup, so those go last.
	const removal = link.request('read', 'save');
	if (removal instanceof Promise ? await removal : removal) return;
	try {
		await run(entry.store.dropBackups());
	} catch (error) {
		report(toError('write_failed', entry.key, error), setup.options.onError);
	}
}

export async function reload(link: Link): Promise<void> {
	// The read may give way to a newer one, so wait for what is behind it too.
	if (!(await link.request('read'))) await link.request('wait');
}
