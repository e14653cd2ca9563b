import { DEV } from 'esm-env';
import { untrack } from 'svelte';
import { ofFailure, type Revision } from '../format/revision.js';
import type { BrowserVariable, ReactiveKey } from './browser-variable.svelte.js';
import { Detached } from './detached.js';
import { Watcher } from './watcher.svelte.js';

/** Parts the variable from its link, which keeps the value for as long as it has to save it. */
function detach({ link, tracker }: BrowserVariable, last: Revision): void {
	link.entry.local = new Detached(tracker, link.entry.initial, last);
	link.close('key');
}

function move(variable: BrowserVariable, key: string): void {
	detach(variable, variable.link.entry.local.current(true));
	const loaded = variable.connect(key);
	try {
		variable.setRoot(variable.tracker.replace(loaded, variable.isLoading));
	} catch (error) {
		// A constant cannot take a value of another kind. It stops rather than carry the old one over.
		detach(variable, ofFailure(error));
	}
	variable.emit('start');
	variable.emit('status');
}

/** The key of a call, unless that is a string literal. */
export function keyed(evaluate: () => string): ReactiveKey {
	function read(): string {
		const key = evaluate();
		// Anything else would turn into a key like "undefined", which unrelated values would share.
		if (typeof key !== 'string')
			throw TypeError(`The key of $persist must be a string, not ${key}`);
		return key;
	}

	function visit(variable: BrowserVariable): void {
		const { key: current } = variable.link.entry;
		let key: string;
		try {
			key = read();
		} catch (error) {
			// A key that reads props can fail once its component is gone. The old key stays.
			if (DEV) console.warn(`[svelte-persist-rune] "${current}" keeps its key.`, error);
			return;
		}
		if (key !== current) untrack(() => move(variable, key));
	}

	return { read, follower: new Watcher(visit) };
}
