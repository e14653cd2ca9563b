import { DEV } from 'esm-env';
import { untrack } from 'svelte';
import type { Job } from '../../contracts/job.js';
import { traitsOf } from '../../contracts/location.js';
import { hasSwitched, succeed } from '../../sync/successor.js';
import type { Followed, Step } from '../setup.js';
import { Watcher } from '../watcher.svelte.js';

function switchOver(variable: Followed): void {
	const old = variable.link;
	old.stopListening();
	const entry = succeed(old.entry, variable.setup, function* (): Job {
		yield old.request('wait');
		old.abandon();
	});
	variable.attach(entry);
	old.successor = variable.link;
	variable.link.noticeEdit();
}

/** For a `switchStorage`. */
export const switches: Step = (setup) => {
	if (!traitsOf(setup.options).switches) return;
	let visited: Followed['link'] | undefined;
	const watcher = new Watcher<Followed>((variable) => {
		const { link } = variable;
		try {
			if (hasSwitched(link.entry, link === visited)) untrack(() => switchOver(variable));
		} catch (error) {
			if (DEV) console.warn(`[svelte-persist-rune] "${link.entry.key}" keeps its storage.`, error);
		}
		visited = variable.link;
	});
	return { followers: [...(setup.followers ?? []), watcher] };
};
