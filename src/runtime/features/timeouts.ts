// A storage that is reached over a network may never answer, or answer when no one waits any more.
import { isThenable, run, type Job } from '../base/job.js';
import type { Text, Write } from '../base/options.js';
import { present, put } from '../base/storage.js';
import type { Step } from '../core/variable.js';
import { WrappedStore } from './wrapped-store.js';

const FIRST_TIMEOUT = 10_000;
const LONGEST_TIMEOUT = 160_000;

/** The same job, in which an answer that takes longer than `ms` is an error. */
export function* withTimeout<T>(
	job: Job<T>,
	ms = FIRST_TIMEOUT,
	onTimeout?: (answer: PromiseLike<unknown>) => void
): Job<T> {
	const limit = (answer: PromiseLike<unknown>): Promise<unknown> =>
		new Promise((resolve, reject) => {
			const timer = setTimeout(() => {
				onTimeout?.(answer);
				reject(Error(`timeout: the storage gave no answer in ${ms / 1000} s`));
			}, ms);
			answer.then(resolve, reject).then(() => clearTimeout(timer));
		});

	for (let step = job.next(); ;) {
		if (step.done) return step.value;
		let answer: unknown;
		try {
			answer = yield isThenable(step.value) ? limit(Promise.resolve(step.value)) : step.value;
		} catch (error) {
			step = job.throw(error);
			continue;
		}
		step = job.next(answer);
	}
}

/** A write that was given up on. A request cannot be taken back, so it may yet land. */
interface AbandonedWrite {
	text: Text;
	/** A read has not found it, so the entry has gone on without it. */
	isOutdated?: boolean;
	hasEnded?: boolean;
}

interface Abandoned {
	writes: Set<AbandonedWrite>;
	/** What the storage was last known to hold. */
	latest?: Text;
}

/** By storage and address, since all declarations of a key have to know. */
const abandoned = new WeakMap<object, Map<string, Abandoned>>();

/** Gives up on a request that gets no answer, and undoes a write that lands after a newer one. */
export class TimedStore extends WrappedStore {
	/** It doubles with each timeout, so that a storage which is only slow gets through. */
	#timeout = FIRST_TIMEOUT;

	override read(): unknown {
		return run(this.#limit(this.#readLatest()));
	}

	override *update(change: (text: Text) => Text, isReset?: boolean): Job {
		const { storage, address } = this.location;
		if (storage.storageUpdate) return yield* this.#updateAtomically(change);

		let write: Write | undefined;
		const update = super.update((before) => {
			const after = change(before);
			if (after !== before) write = { before, after };
			return after;
		}, isReset);
		yield* this.#limit(update, (answer) => write && this.#abandon(answer, write.after));
		const known = this.#abandoned().get(address);
		if (known && write) known.latest = write.after;
	}

	override backUp(text: string): Job {
		return this.#limit(super.backUp(text));
	}

	/** Such a storage keeps its writes in order itself. It must only not ask for a new one too late. */
	*#updateAtomically(change: (text: Text) => Text): Job {
		let isLate = false;
		const update = super.update((text) => (isLate ? text : change(text)));
		yield* this.#limit(update, () => (isLate = true));
	}

	#limit<T>(job: Job<T>, onTimeout?: (answer: PromiseLike<unknown>) => void): Job<T> {
		return withTimeout(job, this.#timeout, (answer) => {
			this.#timeout = Math.min(this.#timeout * 2, LONGEST_TIMEOUT);
			onTimeout?.(answer);
		});
	}

	#abandoned(): Map<string, Abandoned> {
		const { storageRead } = this.location.storage;
		if (!abandoned.has(storageRead)) abandoned.set(storageRead, new Map());
		return abandoned.get(storageRead)!;
	}

	#abandon(answer: PromiseLike<unknown>, text: Text): void {
		const { address } = this.location;
		const known = this.#abandoned().get(address) ?? { writes: new Set() };
		const write: AbandonedWrite = { text };
		known.writes.add(write);
		this.#abandoned().set(address, known);
		const onEnd = (): void => {
			write.hasEnded = true;
			this.context.request('read');
		};
		answer.then(onEnd, onEnd);
	}

	/** What is stored, after undoing an abandoned write that has replaced something newer. */
	*#readLatest(): Job<Text> {
		const { storage, address } = this.location;
		const known = this.#abandoned().get(address);
		const writes = [...(known?.writes ?? [])];
		const ended = writes.filter(({ hasEnded }) => hasEnded);
		const text = present(yield super.read());
		if (!known) return text;

		const landed = writes.find(
			(write) => write.text === text && !(write.isOutdated && text === known.latest)
		);
		if (landed?.isOutdated) yield put(storage, address, known.latest);
		else known.latest = text;
		for (const write of writes) {
			write.isOutdated = true;
			if (write === landed || ended.includes(write)) known.writes.delete(write);
		}
		if (!known.writes.size) this.#abandoned().delete(address);
		return known.latest;
	}
}

/** For a storage of the app's own, and for unstorage. */
export const timeouts: Step = () => ({ Store: TimedStore });
