import { DEV } from 'esm-env';
import { untrack } from 'svelte';
import { toError } from '../base/errors.js';
import {
	createHolder,
	type BrowserVariable,
	type ReactiveKey
} from '../core/browser-variable.svelte.js';
import type { Payload } from '../core/codec.js';
import { Watcher } from './watcher.svelte.js';

/** Parts the variable from its entry, which keeps the payload for as long as it has to save it. */
function detach(variable: BrowserVariable, last: Payload): void {
	const { entry } = variable;
	entry.holder = createHolder(entry.codec, entry.initial, undefined, last);
	entry.close('key');
}

function move(variable: BrowserVariable, key: string): void {
	detach(variable, variable.entry.holder.payload(true));
	const loaded = variable.connect(key);
	try {
		variable.replace(loaded);
	} catch (error) {
		// A constant cannot take a value of another kind. It stops rather than carry the old one over.
		detach(variable, toError('invalid', key, error));
	}
	variable.onEvent?.('start');
	variable.onEvent?.('status');
}

/** The key of a call, unless the transform can see that it never changes. */
export function keyed(evaluate: () => string): ReactiveKey {
	function read(): string {
		const key = evaluate();
		// Anything else would turn into a key like "undefined", which unrelated values would share.
		if (typeof key !== 'string')
			throw TypeError(`The key of $persist must be a string, not ${key}`);
		return key;
	}

	function visit(variable: BrowserVariable): void {
		const { key: current } = variable.entry;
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
