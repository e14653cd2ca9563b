// Entries on any storage, which may be slow, and may tell of a write in the midst of it.
import { untrack } from 'svelte';
import { report, toError } from '../base/errors.js';
import { isThenable, run } from '../base/job.js';
import type { Awaitable, Write } from '../base/options.js';
import type { Location } from '../base/storage.js';
import { Entry, type Outcome, type Task } from '../core/entry.js';
import { page, weakly } from '../core/page.js';
import type { Step } from '../core/variable.js';

/** By address, the end of the work that the declarations of a page have asked for. */
const turns = new Map<string, { identity: unknown; end: Promise<unknown> }[]>();

/** Runs `start` after `own` and after the work on the same stored entry, or at once if there is none. */
function inTurn({ identity, address }: Location, own: Outcome, start: () => Outcome): Outcome {
	const lastEnd = (): Promise<unknown> | undefined =>
		turns
			.get(address)
			?.filter((turn) => turn.identity === identity)
			.at(-1)?.end;

	const outcome = own || lastEnd() ? Promise.all([own, lastEnd()]).then(start) : start();
	if (outcome instanceof Promise) {
		// The storage may have caused another request while this one was starting.
		const end = Promise.all([outcome, lastEnd()]).then(() => {
			const rest = turns.get(address)!.filter((turn) => turn.end !== end);
			if (rest.length) turns.set(address, rest);
			else turns.delete(address);
		});
		turns.set(address, [...(turns.get(address) ?? []), { identity, end }]);
	}
	return outcome;
}

type Stop = (() => unknown) | void;

/** It is made out here, so that it does not keep the variable's options alive. */
const stopper = (stop: Awaitable<Stop>) => async (): Promise<void> => {
	try {
		// A subscription that has failed was reported then.
		const unsubscribe = isThenable(stop) ? await stop.then(undefined, () => {}) : stop;
		await unsubscribe?.();
	} catch (error) {
		console.error(error);
	}
};

const onChange = (entry: Entry, write: Write | void): void =>
	Entry.prototype.onStorageEvent.call(entry, write!);

/** Its work runs in order, and tasks that wait together are served together. */
export class QueuedEntry extends Entry {
	/** For `switchStorage`: it runs once the work that is under way has ended. */
	beforeNextWork?: () => void;
	/** The tasks that have not started. */
	#tasks: Task[] | undefined;
	/** What will come of the last request, until that has ended. */
	#outcome: Outcome;
	/** Set while work is starting, up to its first promise. */
	#starting: { owesRead: boolean } | undefined;
	/** True if the last read gave way to a newer one. */
	#hasDroppedRead = false;
	#unsubscribe?: () => void;

	override get pending(): boolean {
		return super.pending || !!this.store.isUnconfirmed;
	}

	override request(...tasks: Task[]): Outcome {
		return untrack(() => {
			if (page().isClosing && !this.isAbandoned) this.store.leave?.();
			// A synchronous storage tells of a write in the midst of it. That read comes afterwards.
			if (this.#starting && tasks.join() === 'read') {
				this.#starting.owesRead = true;
				return;
			}
			// Tasks without an outcome are left from a request that a closing tab has aborted.
			const isWaiting = !!this.#tasks && !!this.#outcome;
			this.#tasks = [...new Set([...(this.#tasks ?? []), ...tasks])];
			return isWaiting ? this.#outcome : this.#start();
		});
	}

	/** The app's storage may have no subscription, give it as a promise, and fail at either end. */
	override listen(): void {
		super.listen();
		if (!this.followsTabs) return;
		const { storage, address } = this.location;
		const fail = (error: unknown): void =>
			report(toError('read_failed', this.key, error), this.options.onError);
		try {
			const stop: Awaitable<Stop> = storage.storageSubscribe?.(
				address,
				weakly(this, onChange) as () => void
			);
			if (isThenable(stop)) stop.then(undefined, fail);
			this.#unsubscribe = stopper(stop);
			page().collected.register(this, this.#unsubscribe, this.#unsubscribe);
		} catch (error) {
			fail(error);
		}
	}

	override stopListening(): void {
		super.stopListening();
		if (this.#unsubscribe) page().collected.unregister(this.#unsubscribe);
		this.#unsubscribe?.();
		this.#unsubscribe = undefined;
	}

	/** Only the default storage leaves it to the page to tell of changes. */
	override onStorageEvent(write?: Write): void {
		const { identity, storage } = this.location;
		if (identity === 'localStorage' && !('storageSubscribe' in storage))
			super.onStorageEvent(write);
	}

	#start(): Outcome {
		const outer = this.#starting;
		const starting = { owesRead: false };
		this.#starting = starting;
		const place = this.store.isBatched ? { ...this.location, identity: this } : this.location;
		const outcome = inTurn(place, this.#outcome, () => this.#serve());
		if (outcome instanceof Promise) {
			this.#outcome = outcome;
			void outcome.then(() => {
				if (this.#outcome === outcome) this.#outcome = undefined;
			});
		}
		this.#starting = outer;
		if (starting.owesRead) this.request('read');
		return outcome;
	}

	#serve(): Outcome {
		this.beforeNextWork?.();
		const tasks = this.#tasks ?? [];
		this.#tasks = undefined;
		if (this.store.isUnconfirmed && tasks.includes('retry')) tasks.push('confirm');
		const onlyReads = tasks.every((task) => task === 'read');
		// Only one read in a row gives way, so that news does get through.
		const isOvertaken = (): boolean => {
			this.#hasDroppedRead = onlyReads && !this.#hasDroppedRead && !!this.#tasks?.includes('read');
			return this.#hasDroppedRead;
		};
		return run(this.sync(tasks, () => isOvertaken() || !!this.isAbandoned));
	}
}

/** For any storage but `localStorage`. */
export const queueing: Step = () => ({ Entry: QueuedEntry });
