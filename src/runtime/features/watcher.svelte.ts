import { later } from '../core/lifetime.svelte.js';
import type { Follower } from '../core/variable.js';

/** Visits a variable in an effect, for as long as the variable lives. The variable holds its watchers. */
export class Watcher<Variable extends object> implements Follower<Variable> {
	readonly visit: (variable: Variable) => void;

	constructor(visit: (variable: Variable) => void) {
		this.visit = visit;
	}

	/** Within its owner, it runs before anything renders, and not on the way out. */
	follow(variable: Variable, owned: boolean): void {
		if (owned) $effect.pre(() => this.visit(variable));
		else followAlone(new WeakRef(this), new WeakRef(variable));
	}
}

/** What a visit reads may live for long, so without an owner the effect holds the variable weakly. */
function followAlone<Variable extends object>(
	watcher: WeakRef<Watcher<Variable>>,
	target: WeakRef<Variable>
): void {
	// In a microtask there is no component context for the effect to keep alive.
	later(() => {
		const stop = $effect.root(() => {
			$effect.pre(() => {
				const variable = target.deref();
				if (variable) watcher.deref()!.visit(variable);
				else later(stop);
			});
		});
	});
}
