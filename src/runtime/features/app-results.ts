// What the app's own functions give: a step of `migrate`, a schema and `merge`.
import { isThenable } from '../base/job.js';
import { copy } from '../value/instances.js';
import { isContainer } from '../value/shape.js';

/** @param promises The ones that were given. They must not go on to reject unheard. */
export function refusePromises(promises: PromiseLike<unknown>[], what: string): void {
	if (!promises.length) return;
	for (const promise of promises) promise.then(undefined, () => {});
	throw Error(`${what} gave a promise: it must be synchronous, and must not throw in a check`);
}

/** A copy of the result, which the app may hold elsewhere. A promise is refused at any depth. */
export function takeResult(result: unknown, what: string): unknown {
	if (result === undefined) throw Error(`${what} is missing or gave no value`);
	const copies = new Map<object, unknown>();
	const value = copy(result, copies);
	const others = [...copies.keys()].filter((part) => part === result || !isContainer(part));
	refusePromises(others.filter(isThenable), what);
	return value;
}
