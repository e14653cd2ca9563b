import type { Text } from '../contracts/options.js';
import { same } from '../value/compare.js';

/** A state of a variable as a reload would give it back: without what is left out or altered. */
export interface Revision {
	/** Whether `value()` is a plain snapshot, which needs no text to be compared or merged. */
	readonly exact: boolean;
	/** Both throw if the state cannot be serialized. */
	value(): unknown;
	text(): Text;
}

/** Its text is made only if a storage asks for it. */
export function ofSnapshot(value: unknown, print: (value: unknown) => Text): Revision {
	let text: Text;
	return { exact: true, value: () => value, text: () => (text ??= print(value)) };
}

/** For a state that only the serializer can capture. Each `value()` is a new copy. */
export function ofText(text: Text, parse: (text: string) => unknown): Revision {
	return { exact: false, value: () => (text === undefined ? text : parse(text)), text: () => text };
}

export function ofFailure(error: unknown): Revision {
	const fail = (): never => {
		throw error;
	};
	return { exact: false, value: fail, text: fail };
}

function textOrNull(revision: Revision): Text | null {
	try {
		return revision.text();
	} catch {
		return null;
	}
}

/** Two states that cannot be serialized count as equal: neither is an edit that could be saved. */
export const areEqual = (a: Revision, b: Revision): boolean =>
	a === b || (a.exact && b.exact ? same(a.value(), b.value()) : textOrNull(a) === textOrNull(b));
