import { untrack } from 'svelte';
import { isRetryable, report, toError, type PersistError } from '../contracts/errors.js';
import type { Job } from '../contracts/job.js';
import type { Location } from '../contracts/location.js';
import type { Options } from '../contracts/options.js';
import { onPage } from '../platform/page.js';
import type { Entry } from './entry.js';
import { listen, requester } from './listeners.js';
import type { Outcome, Scheduler, Task, Worker } from './scheduler.js';
import { tellSiblings } from './siblings.js';

export interface ConnectionSettings {
	options: Options;
	createScheduler(worker: Worker, location: Location, options: Options): Scheduler;
}

const FIRST_RETRY = 250;
const SLOWEST_RETRY = 30_000;
/** A timer cannot wait much longer than this. */
const LONGEST_WAIT = 2 ** 30;

/** Keeps an entry in step while a page is open: when to read and write, and what to do on failure. */
export class Connection implements Worker {
	readonly entry: Entry;
	/** Whether the first read has ended, with or without success. */
	ready = false;
	readonly #options: Options;
	readonly #scheduler: Scheduler;
	readonly #onStatus: () => void;
	readonly #self = new WeakRef(this);
	/** The last failure, and how many requests in a row have failed. */
	#failure: { error: PersistError; count: number } | undefined;
	/** Whether a read was asked for, and none has succeeded since. */
	#owesRead = false;
	/** Whether the variable is no longer ours to look at. */
	#abandoned = false;
	/** For the next retry, or the expiry. */
	#timer: ReturnType<typeof setTimeout> | undefined;
	#stopListening: (() => void) | undefined;
	/** Set while an edit waits: the connection then lives on even if its variable is out of reach. */
	#letGo: (() => void) | undefined;

	constructor(entry: Entry, settings: ConnectionSettings, onStatus: () => void) {
		this.entry = entry;
		this.#options = settings.options;
		this.#scheduler = settings.createScheduler(this, entry.store.location, settings.options);
		this.#onStatus = onStatus;
	}

	get pending(): boolean {
		return this.entry.isEdited() || this.entry.owesWrite;
	}

	get error(): PersistError | undefined {
		return this.#failure?.error ?? this.entry.problem;
	}

	/** Reads for the first time, and follows the storage from then on. */
	open(): void {
		this.#stopListening = listen(this.#self, this.#options);
		this.request('read');
	}

	/** Stops following the storage. It still saves. */
	close(): void {
		this.#stopListening?.();
		this.entry.local.current(true);
		this.request('save');
	}

	/** Stops for good, without saving. */
	abandon(): void {
		this.#abandoned = true;
		this.#stopListening?.();
	}

	request(...tasks: Task[]): Outcome {
		return untrack(() => this.#scheduler.request(tasks));
	}

	/** The variable may have changed. */
	noticeEdit(): void {
		if (this.#abandoned || (!this.entry.isEdited() && !this.#letGo && !this.#failure)) return;
		if (this.#scheduler.postpone?.()) this.#hold(true);
		else this.request('save');
		this.#onStatus();
	}

	*serve(tasks: Task[], isOvertaken?: () => boolean): Job<PersistError | undefined> {
		if (this.#abandoned) return;
		const { entry } = this;
		const retrying = tasks.includes('retry');
		const expiring = tasks.includes('expire');
		const reads = tasks.includes('read') || expiring || (retrying && this.#owesRead);
		const saves = tasks.some((task) => task !== 'read' && task !== 'wait');
		let writes = false;
		let error: PersistError | undefined;
		try {
			if (reads) {
				this.#owesRead = true;
				const text = yield entry.store.read();
				if (isOvertaken?.() || this.#abandoned) return;
				entry.receive(text, expiring ? 'expiry' : 'read');
				this.#owesRead = false;
			}
			writes = tasks.includes('confirm') || entry.owesWrite || (saves && entry.isEdited());
			if (writes) {
				const sent = yield* entry.save();
				this.#owesRead = false;
				if (sent) tellSiblings(entry.store.location, this.#self);
			}
			// Having nothing to write does not show that the storage works.
			if (writes || (this.#failure && !this.#owesRead && !this.pending)) this.#failure = undefined;
		} catch (thrown) {
			error = toError(writes ? 'write_failed' : 'read_failed', entry.key, thrown);
			const reported = retrying ? this.error : entry.problem;
			this.#failure = { error, count: (this.#failure?.count ?? 0) + 1 };
			if (error.code !== reported?.code) report(error, this.#options.onError);
		}
		this.ready ||= reads || writes;
		this.#planAhead();
		this.#onStatus();
		return error;
	}

	/** Sets the timer for what is due next without a cause from outside: a retry, or the expiry. */
	#planAhead(): void {
		const failure = this.#failure;
		const { state } = this.entry;
		const { ttl } = this.#options;
		const retries = !!failure && isRetryable(failure.error);
		if (this.#timer) clearTimeout(this.#timer);
		this.#timer = undefined;
		if (retries) {
			const wait = Math.min(FIRST_RETRY * 2 ** (failure.count - 1), SLOWEST_RETRY);
			this.#timer = setTimeout(requester(this.#self, 'retry'), wait);
		} else if (ttl && !failure && state.kind === 'saved') {
			const wait = Math.min(state.changedAt + ttl - Date.now(), LONGEST_WAIT);
			this.#timer = setTimeout(requester(this.#self, 'expire'), wait);
		}
		this.#hold(failure ? retries && this.pending : !!this.#letGo && this.pending);
	}

	#hold(waiting: boolean): void {
		this.#letGo?.();
		this.#letGo = waiting ? onPage(() => this.request('save')) : undefined;
	}
}
