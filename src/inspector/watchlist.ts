import { untrack } from 'svelte';
import { keep } from '../addons/kept-snapshots.js';
import type { Entry } from '../runtime/sync/entry.js';
import { settledOf } from '../runtime/sync/state.js';
import { same } from '../runtime/value/compare.js';
import type { Snapshot } from '../runtime/value/snapshot.js';
import type { Variable, VariableEvent } from '../runtime/variable/variable.js';

/** The value after one change. Successive points share what is the same. */
export interface Point {
	id: number;
	at: Date;
	origin: string;
	snapshot: Snapshot;
}

export interface Watched {
	id: number;
	variable: Variable;
	/** The oldest first. */
	timeline: Point[];
}

/** How many points a variable keeps. */
export const TIMELINE = 50;

function originOf({ arrival }: Entry, isFirst: boolean): string {
	if (arrival?.kind === 'migrated') return 'migration';
	if (arrival?.kind === 'expired') return 'expiry';
	if (!isFirst) return 'another tab';
	return arrival?.kind === 'value' ? 'storage' : 'initial value';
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
		const { entry } = variable.link;
		const { base } = settledOf(entry.state);
		try {
			const value = entry.format.restore(base.value(), entry.initial);
			const plain = base.exact && value === base.value();
			this.#record(watched, originOf(entry, true), { value, plain });
		} catch {
			// It cannot be serialized, which the list shows.
		}
		variable.observe((event) => untrack(() => this.#hear(watched, event)));
		this.onChange?.();
	}

	#hear(watched: Watched, event: VariableEvent): void {
		const { variable } = watched;
		const { entry } = variable.link;
		if (variable.isGone || event === 'status') return this.onChange?.();
		// After a logout or under another key, there is no going back.
		if (event === 'start') watched.timeline = [];
		const last = watched.timeline.at(-1)?.snapshot;
		const snapshot = keep(variable, last);
		if (!last || !same(last.value, snapshot.value)) {
			const isFirst = !last || entry.state.kind === 'unread';
			this.#record(watched, event === 'edit' ? 'this tab' : originOf(entry, isFirst), snapshot);
		}
		this.onChange?.();
	}

	#record({ timeline }: Watched, origin: string, snapshot: Snapshot): void {
		if (timeline.push({ id: this.#ids++, at: new Date(), origin, snapshot }) > TIMELINE)
			timeline.shift();
	}
}
