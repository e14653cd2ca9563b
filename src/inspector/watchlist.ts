import { untrack } from 'svelte';
import { keep, type Kept } from '../addons/kept-values.js';
import { toValue, dataOf } from '../runtime/core/codec.js';
import type { Entry } from '../runtime/core/entry.js';
import { observe, type Variable, type VariableEvent } from '../runtime/core/variable.js';
import { same } from '../runtime/value/compare.js';

/** The value after one change. Successive points share what is the same. */
export interface Point {
	id: number;
	at: Date;
	origin: string;
	kept: Kept;
}

export interface Watched {
	id: number;
	variable: Variable;
	/** The oldest first. */
	timeline: Point[];
}

/** How many points a variable keeps. */
export const TIMELINE = 50;

function originOf({ received }: Entry, isFirst: boolean): string {
	if (received?.isMigrated) return 'migration';
	if (typeof received?.text === 'string' && !received.hasValue) return 'expiry';
	if (!isFirst) return 'another tab';
	return received?.hasValue ? 'storage' : 'initial value';
}

/** The page's live variables, each with its timeline. It keeps none of them alive. */
export class Watchlist {
	onChange: (() => void) | undefined;
	readonly #variables = new Set<WeakRef<Variable>>();
	readonly #watched = new WeakMap<Variable, Watched>();
	readonly #collected = new FinalizationRegistry<WeakRef<Variable>>((gone) =>
		this.#variables.delete(gone)
	);
	#ids = 0;

	all(): Watched[] {
		const variables = [...this.#variables].flatMap((each) => each.deref() ?? []);
		return variables.filter(({ isGone }) => !isGone).map((each) => this.#watched.get(each)!);
	}

	add(variable: Variable): void {
		if (this.#watched.has(variable)) return;
		const watched: Watched = { id: this.#ids++, variable, timeline: [] };
		const reference = new WeakRef(variable);
		this.#watched.set(variable, watched);
		this.#variables.add(reference);
		this.#collected.register(variable, reference);

		// The variable cannot be read while it is being declared, so its first point comes from its entry.
		const { entry } = variable;
		try {
			const value = toValue(entry, dataOf(entry.codec, entry.known.base));
			this.#record(watched, originOf(entry, true), { value });
		} catch {
			// It cannot be serialized, which the list shows.
		}
		observe(variable, (event) => untrack(() => this.#onEvent(watched, event)));
		this.onChange?.();
	}

	#onEvent(watched: Watched, event: VariableEvent): void {
		const { variable } = watched;
		const { entry } = variable;
		if (variable.isGone || event === 'status') return this.onChange?.();
		// After a logout or under another key, there is no going back.
		if (event === 'start') watched.timeline = [];
		const last = watched.timeline.at(-1)?.kept;
		const kept = keep(variable, last);
		if (!last || !same(last.value, kept.value)) {
			const isFirst = !last || !!entry.known.isUnread;
			this.#record(watched, event === 'edit' ? 'this tab' : originOf(entry, isFirst), kept);
		}
		this.onChange?.();
	}

	#record({ timeline }: Watched, origin: string, kept: Kept): void {
		if (timeline.push({ id: this.#ids++, at: new Date(), origin, kept }) > TIMELINE)
			timeline.shift();
	}
}
