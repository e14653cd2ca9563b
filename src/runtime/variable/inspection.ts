import type { Variable } from './variable.js';

/** On the global object, because the inspector is bundled apart from the runtime. */
export const inspection = globalThis as {
	/** In development, gets each new variable. */
	__sveltePersistRuneInspect?(variable: Variable): void;
};
