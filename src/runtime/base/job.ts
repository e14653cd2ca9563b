/**
 * Work on a storage. It yields each result that may be a promise, and is resumed with its value.
 * So one piece of code serves all storages, and a synchronous storage stays synchronous.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- each yield has its own type
export type Job<T = void> = Generator<unknown, T, any>;

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
	typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';

export function run<T>(job: Job<T>, step = job.next()): T | Promise<T> {
	for (; !step.done; step = job.next(step.value)) {
		if (isThenable(step.value)) {
			return Promise.resolve(step.value).then(
				(value) => run(job, job.next(value)),
				(error) => run(job, job.throw(error))
			);
		}
	}
	return step.value;
}
