import { DEV } from 'esm-env';
import { untrack } from 'svelte';
import { ofFailure, type Revision } from '../format/revision.js';
import type { BrowserVariable, ReactiveKey } from './browser-variable.svelte.js';
import { Detached } from './detached.js';
import { later } from './lifetime.svelte.js';

/** Parts the variable from its link, which keeps the value for as long as it has to save it. */
function detach({ link, tracker }: BrowserVariable, last: Revision): void {
	link.entry.local = new Detached(tracker, link.entry.initial, last);
	link.close();
}

function move(variable: BrowserVariable, key: string): void {
	detach(variable, variable.link.entry.local.current(true));
	const loaded = variable.connect(key);
	try {
		variable.setRoot(variable.tracker.replace(loaded, !variable.link.ready));
	} catch (error) {
		// A constant cannot take a value of another kind. It stops rather than carry the old one over.
		detach(variable, ofFailure(error));
	}
	variable.emit('start');
	variable.emit('status');
}

/** The key of a call, unless that is a string literal. */
class Key implements ReactiveKey {
	readonly #evaluate: () => string;

	constructor(evaluate: () => string) {
		this.#evaluate = evaluate;
	}

	read(): string {
		const key = this.#evaluate();
		// Anything else would turn into a key like "undefined", which unrelated values would share.
		if (typeof key !== 'string')
			throw TypeError(`The key of $persist must be a string, not ${key}`);
		return key;
	}

	/** Within its owner, a key changes before anything renders, and is not read on the way out. */
	follow(variable: BrowserVariable, owned: boolean): void {
		if (owned) {
			$effect.pre(() => this.visit(variable));
		} else {
			keys.set(variable, this);
			followAlone(new WeakRef(variable));
		}
	}

	visit(variable: BrowserVariable): void {
		const { key: current } = variable.link.entry;
		let key: string;
		try {
			key = this.read();
		} catch (error) {
			// A key that reads props can fail once its component is gone. The old key stays.
			if (DEV) console.warn(`[svelte-persist-rune] "${current}" keeps its key.`, error);
			return;
		}
		if (key !== current) untrack(() => move(variable, key));
	}
}

/** Here, and not in the effects, so that a key's closure lives only as long as its variable. */
const keys = new WeakMap<BrowserVariable, Key>();

/** What the key reads may live for long, so without an owner the effect holds the variable weakly. */
function followAlone(target: WeakRef<BrowserVariable>): void {
	// In a microtask there is no component context for the effect to keep alive.
	later(() => {
		const stop = $effect.root(() => {
			$effect.pre(() => {
				const variable = target.deref();
				if (variable) keys.get(variable)!.visit(variable);
				else later(stop);
			});
		});
	});
}

export const keyed = (evaluate: () => string): ReactiveKey => new Key(evaluate);
