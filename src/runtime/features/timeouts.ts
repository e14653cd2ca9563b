// A storage that is reached over a network may never answer, or answer when no one waits any more.
import { isThenable, run, type Job } from '../base/job.js';
import type { Text } from '../base/options.js';
import { present, put } from '../base/storage.js';
import type { Occasion } from '../core/store.js';
import type { Step } from '../core/variable.js';
import { withoutLeftovers } from './leftovers.js';
import { WrappedStore } from './wrapped-store.js';

const FIRST_TIMEOUT = 10_000;
const LONGEST_TIMEOUT = 160_000;

/** After a gateway's timeout, the storage is read at doubling intervals from this one on. */
const FIRST_LOOK = 250;

/** True for a failure which says that the server may still be working on the request. */
function mayLandLater(error: unknown): boolean {
	const { status, name, message } = (error ?? {}) as Record<string, unknown>;
	return /\b5(02|04|24)\b|gateway|timed? ?out/i.test(`${status} ${name} ${message}`);
}

type OnTimeout = (answer: PromiseLike<unknown>) => void;

/** The same answer, or an error if that takes longer than `ms`. */
export const limitWait = (
	answer: PromiseLike<unknown>,
	ms = FIRST_TIMEOUT,
	onTimeout?: OnTimeout
): Promise<unknown> =>
	new Promise((resolve, reject) => {
		const timer = setTimeout(() => {
			onTimeout?.(answer);
			reject(Error(`timeout: the storage gave no answer in ${ms / 1000} s`));
		}, ms);
		answer.then(resolve, reject).then(() => clearTimeout(timer));
	});

/** The same job, with that limit on each of its answers. */
export function* withTimeout<T>(job: Job<T>, ms?: number, onTimeout?: OnTimeout): Job<T> {
	for (let step = job.next(); ;) {
		if (step.done) return step.value;
		let answer: unknown;
		try {
			const { value } = step;
			answer = yield isThenable(value) ? limitWait(Promise.resolve(value), ms, onTimeout) : value;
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

	override *update(change: (text: Text) => Text, occasion: Occasion): Job {
		const { storage, address } = this.location;
		if (storage.storageUpdate) return yield* this.#updateAtomically(change, occasion);

		const held = yield* this.readText();
		const text = change(held);
		let hasTimedOut = false;
		try {
			yield* this.#limit(this.writeText(held, text, occasion), (answer) => {
				hasTimedOut = true;
				this.#awaitAnswer(answer, this.#abandon(text));
			});
		} catch (error) {
			if (!hasTimedOut && mayLandLater(error)) this.#lookFor(this.#abandon(text));
			throw error;
		}
		const known = this.#abandoned().get(address);
		if (known && text !== held) known.latest = text;
	}

	override backUp(text: string): Job {
		return this.#limit(super.backUp(text));
	}

	/** Such a storage keeps its writes in order itself. It must only not ask for a new one too late. */
	*#updateAtomically(change: (text: Text) => Text, occasion: Occasion): Job {
		let isLate = false;
		const update = super.update((text) => (isLate ? text : change(text)), occasion);
		yield* this.#limit(update, () => (isLate = true));
	}

	#limit<T>(job: Job<T>, onTimeout?: OnTimeout): Job<T> {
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

	#abandon(text: Text): AbandonedWrite {
		const { address } = this.location;
		const known = this.#abandoned().get(address) ?? { writes: new Set() };
		const write: AbandonedWrite = { text };
		known.writes.add(write);
		this.#abandoned().set(address, known);
		return write;
	}

	#awaitAnswer(answer: PromiseLike<unknown>, write: AbandonedWrite): void {
		const onEnd = (): void => {
			write.hasEnded = true;
			this.context.request('read');
		};
		answer.then(onEnd, onEnd);
	}

	/** No answer will say when this write has ended, so it is looked for until the longest timeout. */
	#lookFor(write: AbandonedWrite, wait = FIRST_LOOK): void {
		setTimeout(() => {
			if (!this.#abandoned().get(this.location.address)?.writes.has(write)) return;
			write.hasEnded = wait * 2 > LONGEST_TIMEOUT;
			if (!write.hasEnded) this.#lookFor(write, wait * 2);
			this.context.request('read');
		}, wait);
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
export const timeouts: Step = ({ options }) => ({
	Store: TimedStore,
	options: withoutLeftovers(options)
});
