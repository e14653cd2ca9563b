import { untrack } from 'svelte';
import { isRetryable, report, toError, type PersistError } from '../contracts/errors.js';
import type { Job } from '../contracts/job.js';
import { isSamePlace, type Location } from '../contracts/location.js';
import type { Options, Write } from '../contracts/options.js';
import { isPageClosing, type PageEvent } from '../platform/page.js';
import type { Entry } from './entry.js';
import type { Ledger, Repairable } from './ledger.js';
import { join, membersAt, type Member } from './members.js';
import type { Outcome, Scheduler, Task, Worker } from './scheduler.js';
import type { Told } from './write-log.js';

export interface ConnectionSettings {
	createScheduler(worker: Worker, location: Location, options: Options): Scheduler;
	createLedger?(connection: Repairable): Ledger | undefined;
}

const FIRST_RETRY = 250;
const SLOWEST_RETRY = 30_000;
/** A timer cannot wait much longer than this. */
const LONGEST_WAIT = 2 ** 30;

/** The connections with an edit that waits. They live on even if their variable is out of reach. */
const waiting = new Set<Connection>();

/** What a connection has signed up for. It is undone when the connection is collected. */
interface Subscriptions {
	leavePage(): void;
	leaveStorage?(): void;
}

const collected = new FinalizationRegistry<Subscriptions>(({ leavePage, leaveStorage }) => {
	leavePage();
	leaveStorage?.();
});

// Callbacks for timers and storages are made out here, so that they do not keep the variable alive.
const requester = (self: WeakRef<Connection>, task: Task) => (): void =>
	void self.deref()?.request(task);
const notifier =
	(self: WeakRef<Connection>) =>
	(write?: Write): void =>
		self.deref()?.hearStorage(write);

/** Keeps an entry in step while a page is open: when to read and write, and what to do on failure. */
export class Connection implements Worker, Member {
	readonly entry: Entry;
	/** The connection that has taken its place, on another storage. */
	successor: Connection | undefined;
	protected readonly onStatus: () => void;
	/** Whether it follows the storage. It saves in any case. */
	protected isListening = false;
	readonly #scheduler: Scheduler;
	readonly #ledger: Ledger | undefined;
	readonly #self = new WeakRef(this);
	readonly #subscriptions: Subscriptions;
	#ready = false;
	/** The last failure, and how many requests in a row have failed. */
	#failure: { error: PersistError; count: number } | undefined;
	/** Whether a read was asked for, and none has succeeded since. */
	#owesRead = false;
	/** Whether the variable is no longer ours to look at. */
	#abandoned = false;
	/** For the next retry, or the expiry. */
	#timer: ReturnType<typeof setTimeout> | undefined;

	constructor(entry: Entry, settings: ConnectionSettings, onStatus: () => void) {
		const { location } = entry.store;
		this.entry = entry;
		this.onStatus = onStatus;
		this.#scheduler = settings.createScheduler(this, location, entry.options);
		this.#ledger = settings.createLedger?.(this);
		this.#subscriptions = { leavePage: join(this.#self, location.address) };
		collected.register(this, this.#subscriptions);
	}

	/** Whether the first read has ended, with or without success. */
	get ready(): boolean {
		return this.#ready;
	}

	get pending(): boolean {
		return this.entry.isEdited() || this.entry.owesWrite;
	}

	get error(): PersistError | undefined {
		return this.#failure?.error ?? this.entry.problem;
	}

	/** Reads for the first time, and follows the storage from then on. */
	open(): void {
		this.listen();
		this.request('read');
	}

	/** Stops following the storage. It still saves. */
	close(_reason?: 'key'): void {
		this.#ledger?.settle();
		this.stopListening();
		this.entry.local.current(true);
		this.request('save');
	}

	/** Stops for good, without saving. */
	abandon(): void {
		this.#abandoned = true;
		this.stopListening();
		this.#subscriptions.leavePage();
		waiting.delete(this);
	}

	request(...tasks: Task[]): Outcome {
		return untrack(() => {
			if (isPageClosing() && !this.#abandoned) this.entry.store.leave?.();
			return this.#scheduler.request(tasks);
		});
	}

	/** The variable may have changed. */
	noticeEdit(): void {
		if (this.#abandoned) return;
		if (!this.entry.isEdited() && !waiting.has(this) && !this.#failure) return;
		if (!isPageClosing() && this.#scheduler.postpone?.()) this.hold(true);
		else this.request('save');
		this.onStatus();
	}

	hearStorage(write?: Write): void {
		this.#ledger?.heard(write);
		this.request('read');
	}

	hearSibling(write: Write, writer: Member): void {
		if (!this.isListening) return;
		if (!isSamePlace(writer.entry.store.location, this.entry.store.location)) return;
		this.#ledger?.saw(write);
		this.request('read');
	}

	hearTab(writes: Told[]): void {
		if (this.isListening) this.#ledger?.told(writes);
	}

	hearPage(event: PageEvent): void {
		if (!this.isListening && !waiting.has(this)) return;
		this.entry.local.current(true);
		const catchesUp = event === 'waking' && this.isListening && this.entry.options.sync !== false;
		if (catchesUp) this.request('read', 'save');
		else this.request('save');
		this.#ledger?.settle();
	}

	wipe(askedAt?: number): Outcome {
		try {
			untrack(() => this.entry.reset('start', askedAt));
		} catch (error) {
			// `initial` has thrown, as it may once its component is gone. The old value must stay out.
			if (this.isListening)
				report(toError('write_failed', this.entry.key, error), this.entry.options.onError);
			return void this.abandon();
		}
		return this.request('save');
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
				const write = yield* entry.save();
				this.#owesRead = false;
				if (write) this.#announce(write);
			}
			// Having nothing to write does not show that the storage works.
			if (writes || (this.#failure && !this.#owesRead && !this.pending)) this.#failure = undefined;
		} catch (thrown) {
			error = toError(writes ? 'write_failed' : 'read_failed', entry.key, thrown);
			const reported = retrying ? this.error : entry.problem;
			this.#failure = { error, count: (this.#failure?.count ?? 0) + 1 };
			if (error.code !== reported?.code) report(error, entry.options.onError);
		}
		this.#ready ||= reads || writes;
		this.#planAhead();
		this.onStatus();
		return error;
	}

	stopListening(): void {
		this.isListening = false;
		this.#subscriptions.leaveStorage?.();
		this.#subscriptions.leaveStorage = undefined;
	}

	protected listen(): void {
		const { key, options, store } = this.entry;
		const { storage, address } = store.location;
		this.isListening = true;
		if (options.sync === false) return;
		try {
			this.#subscriptions.leaveStorage = storage.storageSubscribe?.(address, notifier(this.#self));
		} catch (error) {
			report(toError('read_failed', key, error), options.onError);
		}
	}

	protected hold(isWaiting: boolean): void {
		waiting[isWaiting ? 'add' : 'delete'](this);
	}

	#announce(write: Write): void {
		const logged = this.#ledger?.wrote(write) ?? write;
		for (const member of membersAt(this.entry.store.location.address)) {
			if (member !== this) member.hearSibling(logged, this);
		}
	}

	/** Sets the timer for what is due next without a cause from outside: a retry, or the expiry. */
	#planAhead(): void {
		const failure = this.#failure;
		const { state, options } = this.entry;
		const retries = !!failure && isRetryable(failure.error);
		if (this.#timer) clearTimeout(this.#timer);
		this.#timer = undefined;
		if (retries) {
			const wait = Math.min(FIRST_RETRY * 2 ** (failure.count - 1), SLOWEST_RETRY);
			this.#timer = setTimeout(requester(this.#self, 'retry'), wait);
		} else if (options.ttl && !failure && state.kind === 'saved') {
			const wait = Math.min(state.changedAt + options.ttl - Date.now(), LONGEST_WAIT);
			this.#timer = setTimeout(requester(this.#self, 'expire'), wait);
		}
		this.hold(failure ? retries && this.pending : waiting.has(this) && this.pending);
	}
}
