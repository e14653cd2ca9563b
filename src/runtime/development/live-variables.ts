// What `resetPersisted` needs to know. A test may import it after the app's modules have run.
import { currentRequest } from '../base/request-scope.js';
import type { Variable } from '../core/variable.js';

interface Registry {
	variables: Set<WeakRef<Variable>>;
	collected: FinalizationRegistry<WeakRef<Variable>>;
	/** Gets each new variable, before that starts. */
	prepare?(variable: Variable): void;
}

/** On the global object, because a test runner may load the runtime more than once. */
const host = globalThis as { __sveltePersistRuneLive?: Registry };

export const registry = (): Registry =>
	(host.__sveltePersistRuneLive ??= {
		variables: new Set(),
		collected: new FinalizationRegistry((reference) => registry().variables.delete(reference))
	});

export function addLiveVariable(variable: Variable): void {
	// The state of a request ends with it. Some servers have no weak references.
	if (currentRequest() || !globalThis.WeakRef || !globalThis.FinalizationRegistry) return;
	const { variables, collected, prepare } = registry();
	const reference = new WeakRef(variable);
	variables.add(reference);
	collected.register(variable, reference);
	prepare?.(variable);
}
