import { isArray, isContainer } from './shape.js';

/** How many entries of a long list or a wide object are handled together. */
export const CHUNK = 64;

/** Past this many entries, at all depths together, a value is worth handling part by part. */
const LARGE = 256;

/** What is left of a budget after counting the entries of a value. It stops once that is spent. */
function spend(value: unknown, budget: number): number {
	if (!isContainer(value)) return budget;
	const parts = isArray(value) ? value : Object.keys(value);
	budget -= parts.length;
	for (let at = 0; at < parts.length && budget >= 0; at++) {
		// By its descriptor, so that no getter runs.
		const part = isArray(value)
			? value[at]
			: Object.getOwnPropertyDescriptor(value, parts[at])!.value;
		if (typeof part === 'object') budget = spend(part, budget);
	}
	return budget;
}

export const isLarge = (value: unknown): boolean => spend(value, LARGE) < 0;
