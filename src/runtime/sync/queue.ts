import type { PersistError } from '../contracts/errors.js';
import { run, type Job } from '../contracts/job.js';
import { identityOf, type Location } from '../contracts/location.js';
import type { Options } from '../contracts/options.js';
import type { Outcome, Scheduler, Task, Worker } from './scheduler.js';

/** By address, the end of the work that the declarations of a page have asked for. */
const tails = new Map<string, { storage: unknown; end: Promise<unknown> }[]>();

/** Runs `start` after the work that is under way on the same entry, or at once if there is none. */
function inTurn(location: Location, start: () => Outcome): Outcome {
	const { address } = location;
	const storage = identityOf(location.storage);
	const lastEnd = (): Promise<unknown> | undefined =>
		tails.get(address)?.findLast((tail) => tail.storage === storage)?.end;

	const outcome = lastEnd()?.then(start) ?? start();
	if (outcome instanceof Promise) {
		// The storage may have caused another request while this one was starting.
		const end = Promise.all([outcome, lastEnd()]).then(() => {
			const rest = tails.get(address)!.filter((tail) => tail.end !== end);
			if (rest.length) tails.set(address, rest);
			else tails.delete(address);
		});
		tails.set(address, [...(tails.get(address) ?? []), { storage, end }]);
	}
	return outcome;
}

/**
 * For a storage that may be asynchronous, and for `debounce` and `throttle`. Work on one entry runs
 * in order, and tasks that wait together are served together.
 */
export class Queue implements Scheduler {
	readonly #worker: Worker;
	readonly #location: Location;
	readonly #options: Options;
	/** The tasks that have not started, and what will come of them. */
	#waiting: Task[] = [];
	#outcome: Outcome;
	/** Set while work is starting, up to its first promise. */
	#starting: { owesRead: boolean } | undefined;
	/** Whether the last read gave way to a newer one. */
	#droppedRead = false;
	/** While a write is put off: its timer, and when it is due at the latest. */
	#postponed: { timer: ReturnType<typeof setTimeout>; deadline: number } | undefined;
	#lastWriteAt = -Infinity;

	constructor(worker: Worker, location: Location, options: Options) {
		this.#worker = worker;
		this.#location = location;
		this.#options = options;
	}

	request(tasks: Task[]): Outcome {
		// A synchronous storage tells of a write in the midst of it. That read comes afterwards.
		if (this.#starting && tasks.join() === 'read') return void (this.#starting.owesRead = true);
		const isFirst = !this.#waiting.length;
		this.#waiting = [...new Set([...this.#waiting, ...tasks])];
		return isFirst ? this.#start() : this.#outcome;
	}

	postpone(): boolean {
		const { debounce, throttle } = this.#options;
		// A hidden page may be closed without another event. A worker has no document.
		if ((!debounce && !throttle) || globalThis.document?.hidden) return false;
		const now = performance.now();
		const from = debounce ? now : this.#lastWriteAt;
		const deadline = this.#postponed?.deadline ?? (throttle ? from + throttle : Infinity);
		const wait = Math.min(debounce || Infinity, deadline - now);
		if (wait <= 0) {
			this.#lastWriteAt = now;
			return false;
		}
		clearTimeout(this.#postponed?.timer);
		this.#postponed = { timer: setTimeout(() => this.request(['save']), wait), deadline };
		return true;
	}

	#start(): Outcome {
		const outer = this.#starting;
		const starting = (this.#starting = { owesRead: false });
		try {
			return (this.#outcome = inTurn(this.#location, () => run(this.#serveWaiting())));
		} finally {
			this.#starting = outer;
			if (starting.owesRead) this.request(['read']);
		}
	}

	#serveWaiting(): Job<PersistError | undefined> {
		const tasks = this.#waiting;
		this.#waiting = [];
		const onlyReads = tasks.every((task) => task === 'read' || task === 'wait');
		if (this.#postponed && !onlyReads) {
			clearTimeout(this.#postponed.timer);
			this.#postponed = undefined;
			this.#lastWriteAt = performance.now();
		}
		return this.#worker.serve(tasks, () => {
			// Only one read in a row gives way, so that news does get through.
			this.#droppedRead = onlyReads && !this.#droppedRead && this.#waiting.includes('read');
			return this.#droppedRead;
		});
	}
}
