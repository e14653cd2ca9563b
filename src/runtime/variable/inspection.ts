import type { Form } from '../contracts/form.js';
import type { Variable } from './variable.js';

export type Inspect = (variable: Variable, declaredAt: Form['at']) => void;

/** On the global object, because the inspector is loaded apart from the app's bundle. */
export const inspection = globalThis as { __sveltePersistRuneInspect?: Inspect };

/** In development, shows a new variable to the inspector, if the page has one. */
export function announce(variable: Variable, { at }: Form): void {
	inspection.__sveltePersistRuneInspect?.(variable, at);
}
