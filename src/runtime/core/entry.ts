import { untrack } from 'svelte';
import { isRetryable, report, toError, type PersistError } from '../base/errors.js';
import { run, type Job } from '../base/job.js';
import type { Options, Storage, Text, Write } from '../base/options.js';
import { present, type Location } from '../base/storage.js';
import { capture, isSamePayload, type Codec, type Payload } from './codec.js';
import { entriesAt, join, weakly, type PageEntry } from './page.js';
import {
	TextStore,
	type Known,
	type Store,
	type StoreContext,
	type StoreSettings
} from './store.js';

export type Task =
	/** Take in what the storage holds. */
	| 'read'
	/** Write if there is something to write. */
	| 'save'
	/** Save, and make sure that the storage still holds the value. */
	| 'confirm'
	/** Do again what has failed. The same error is not reported again. */
	| 'retry';

/** The failure of a request, if it had one. */
export type Outcome = PersistError | undefined | Promise<PersistError | undefined>;

/** Why a variable starts over: by the app's own edit, by the storage, or with no way back. */
export type Restart = 'edit' | 'storage' | 'start';

/** What holds the value of an entry: its variable, or a plain object while it has none. */
export interface Holder {
	/** With `recheck`, it also looks for changes that Svelte does not report. */
	payload(recheck?: boolean): Payload;
	/** Takes a value from outside. The fields that are never stored stay as they are. */
	take(value: unknown): void;
	/** Evaluates the initial value anew. It stays the app's, and is only read. */
	initial(): unknown;
	/** Starts over with a copy of an initial value. */
	restart(initial: unknown, cause: Restart): void;
	onEvent?(event: 'status'): void;
}

/** Follows the writes to an entry, by this page and by other tabs. */
export interface WriteObserver {
	/** A write of this page. With `isOwn` it may add to that, which then goes to the siblings. */
	onWrite(write: Write, isOwn?: boolean): void;
	onRemoteWrite(write: Write): void;
	/** The entry or its page may be about to go. */
	onLeave(): void;
	/** In development, stops its timer. */
	cancel?(): void;
}

/** How features plug into an entry. A member that is absent is one that the call cannot need. */
export interface EntrySettings extends StoreSettings {
	options: Options & Storage;
	codec: Codec;
	/** Without it, the value is one text under its key in `localStorage`. */
	createStore?(entry: Entry): Store;
	/**
	 * Gives the holder both its unsaved edit and a new stored value. Without it, the edit wins.
	 *
	 * @param onFailure Hears that the app's rules have failed, so that their text needs a backup.
	 */
	mergeInto?(entry: Entry, theirs: Payload, onFailure: () => void): void;
	observeWrites?(entry: Entry): WriteObserver | undefined;
	/** Returns true if the write of an edit is put off. Then it asks for that write later. */
	postpone?(entry: Entry): boolean;
	afterSync?(entry: Entry): void;
}

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

const FIRST_RETRY = 250;
const SLOWEST_RETRY = 30_000;

/** Before a variable is watched, finding its edits takes a whole read. So only so many get one. */
const MOST_UNWATCHED = 3;

/** The entries with an edit that waits. They live on even if their variable is out of reach. */
export const waiting = new Set<Entry>();

/** It is made out here, so that a timer does not keep the variable alive. */
export const retry = (entry: Entry): unknown => entry.request('retry');

/** Keeps one variable and one stored text in step: it reads, merges, writes and retries. */
export class Entry implements StoreContext, PageEntry {
	readonly key: string;
	readonly settings: EntrySettings;
	readonly options: Options & Storage;
	readonly codec: Codec;
	holder: Holder;
	/** The initial value, as it was last evaluated. */
	initial: unknown;
	store: Store;
	/** Where its next work will be. That differs from the store's only as a `switchStorage` changes. */
	location: Location;
	/** Why the last request has failed. */
	failure?: PersistError;
	observer?: WriteObserver;
	/** True once the first read has ended, with or without success. */
	isReady?: boolean;
	/** True while it follows the storage. It saves in any case. */
	isListening?: boolean;
	/** The same, unless `sync` is off. */
	followsTabs?: boolean;
	/** True once its variable watches the value, which makes `isEdited` cheap. */
	isWatched?: boolean;
	/** True once it has stopped following for good. It still saves. */
	isClosed?: boolean;
	/** True once the variable is no longer ours to look at. */
	isAbandoned?: boolean;
	#known: Known;
	#sent?: Known;
	#received?: Known;
	#leavePage?: () => void;
	/** True if a read was asked for, and none has succeeded since. */
	#owesRead = false;
	#retryWait = FIRST_RETRY;
	#retryTimer?: ReturnType<typeof setTimeout>;

	constructor(key: string, settings: EntrySettings, holder: Holder, initial: unknown) {
		this.key = key;
		this.settings = settings;
		this.options = settings.options;
		this.codec = settings.codec;
		this.holder = holder;
		this.initial = initial;
		this.#known = { text: null, base: holder.payload(), isUnread: true };
		this.store =
			settings.createStore?.(this) ??
			new TextStore({ storage: this.options, address: key, identity: 'localStorage' }, this);
		this.location = this.store.location;
	}

	get known(): Known {
		return this.#known;
	}

	get sent(): Known | undefined {
		return this.#sent;
	}

	/** What the last new text from the storage, or else a reset since, has brought. */
	get received(): Known | undefined {
		return this.#received;
	}

	get pending(): boolean {
		return this.isEdited() || !!this.#known.due;
	}

	get error(): PersistError | undefined {
		return this.failure ?? this.#known.error;
	}

	/** After a write of unknown outcome, even a variable that is back at its base needs another. */
	isEdited(recheck?: boolean): boolean {
		const payload = this.holder.payload(recheck);
		const { base } = this.#known;
		if (this.#sent || !isSamePayload(payload, base)) return true;
		// Keep the reference, so that the next check is `===`.
		if (payload !== base) this.#known = { ...this.#known, base: payload };
		return false;
	}

	forget(base: Payload): void {
		this.#settle({ text: null, base });
	}

	requireWrite(): void {
		this.#known = { ...this.#known, due: 'store' };
	}

	markSent(write: Known): void {
		this.#sent = write;
	}

	/** The next read counts as the first. */
	markUnread(base: Payload): void {
		this.#settle({ text: null, base, isUnread: true });
	}

	/** The entry is on a new storage, which has to get the value. */
	markMoved(): void {
		this.#settle({ text: undefined, base: this.#known.base, due: 'store' });
	}

	/** The next write removes what is stored, or with `removesOnly`, one of those texts. */
	markReset(base: Payload, removesOnly?: Text[]): void {
		this.#received = { text: null, base, due: 'remove', isReset: true, removesOnly };
		this.#settle(this.#received);
	}

	/** Lists the entry on the page. Without an address, it gets only what concerns all entries. */
	joinPage(address?: string): void {
		this.#leavePage?.();
		this.#leavePage = join(this, address);
	}

	/** Reads for the first time, and follows the storage from then on. */
	open(): void {
		// What is read should include the edits that other declarations have not stored yet.
		siblingsOf(this)
			.reverse()
			.forEach((sibling, age) => {
				const isChecked = sibling.isWatched || age < MOST_UNWATCHED;
				if (isChecked && sibling.isEdited()) retry(sibling);
				else if (sibling.isClosed) sibling.joinPage();
			});
		this.listen();
		this.request('read');
	}

	listen(): void {
		this.isListening = true;
		this.followsTabs = this.options.sync !== false;
		this.observer = this.settings.observeWrites?.(this);
	}

	stopListening(): void {
		this.isListening = false;
		this.followsTabs = false;
		this.observer = undefined;
	}

	/** Stops following the storage. It still saves. */
	close(_reason?: 'key'): void {
		this.saveNow();
		this.stopListening();
		this.isClosed = true;
	}

	/** Stops for good, without saving. */
	abandon(): void {
		this.isAbandoned = true;
		this.stopListening();
		this.#leavePage?.();
		waiting.delete(this);
	}

	/** The variable's payload has changed, or it has just begun to watch its value. */
	onEdit(): void {
		this.isWatched = true;
		if (this.isAbandoned || !(this.isEdited() || waiting.has(this) || this.failure)) return;
		if (this.isClosed) this.joinPage(this.location.address);
		if (this.settings.postpone?.(this)) waiting.add(this);
		else this.request('save');
		this.holder.onEvent?.('status');
	}

	/** Saves without delay, also the changes that Svelte does not report. */
	saveNow(...tasks: Task[]): void {
		this.holder.payload(true);
		this.request(...tasks, 'save');
		this.observer?.onLeave();
	}

	onPageEvent(isBack?: boolean): void {
		if (isBack && this.followsTabs) this.saveNow('read');
		else if (this.isListening || waiting.has(this)) this.saveNow();
	}

	onStorageEvent(write?: Write): void {
		if (!this.followsTabs) return;
		this.request('read');
		if (write) this.observer?.onRemoteWrite(write);
	}

	/** With no task, it only waits for the work that is under way. */
	request(...tasks: Task[]): Outcome {
		return untrack(() => run(this.sync(tasks)));
	}

	/** Takes in the text that the storage holds now, and keeps unsaved edits. */
	receive(answer: Text | null, isWriting?: boolean): void {
		const text = present(answer);
		const { known, sent, holder } = this;
		if (sent && sent.text === text) return this.#settle(sent);
		if (known.isReset || known.text === text) return this.#settle(known);

		const isEdited = this.isEdited(true);
		// An edit that cannot be serialized cannot be merged either, and must not be overwritten.
		if (isEdited && holder.payload() instanceof Error) throw holder.payload();
		try {
			const { value, ...facts } = (text !== undefined && this.store.decode(text)) || {};
			const hasValue = value !== undefined;
			const hasExpired = !hasValue && text !== undefined;
			const next: Mutable<Known> = {
				text,
				base: known.base,
				due: hasExpired ? 'remove' : undefined,
				at: Date.now(),
				hasValue,
				...facts
			};
			this.#received = next;
			if (!hasValue && (known.isUnread || isWriting)) {
				// A missing entry is not an edit. Only a read leads back to `initial`.
				if (known.isUnread ? this.#storesInitial() : known.due !== 'remove') next.due = 'store';
			} else if (isEdited) {
				next.base = capture(this.codec, hasValue ? value : this.renewInitial());
				this.settings.mergeInto?.(this, next.base, () => (next.needsBackup = true));
			} else {
				if (hasValue) holder.take(value);
				else holder.restart(this.renewInitial(), 'storage');
				// Whatever the variable has made of the value is no edit, and is not written back.
				next.base = holder.payload();
			}
			this.#settle(next);
		} catch (thrown) {
			const error = toError('unreadable', this.key, thrown);
			this.#settle({ text, base: known.base, error, needsBackup: true });
			report(error, this.options.onError);
		}
	}

	/** Evaluates the initial value anew, and returns it. */
	renewInitial(): unknown {
		this.initial = this.holder.initial();
		return this.initial;
	}

	/** Reads, merges, and writes what there is to write. Returns that write, if there was one. */
	*write(isFlush?: boolean, backedUp?: string): Job<Write | undefined> {
		let write: Write | undefined;
		let toBackUp: Text;
		const change = (stored: Text): Text => {
			this.receive(stored, true);
			const isRewrite = !this.isEdited();
			const next = this.#prepare(stored);
			toBackUp = next && this.#known.needsBackup && stored !== backedUp ? stored : undefined;
			if (!next || toBackUp !== undefined) return stored;
			this.#sent = next;
			write = { before: stored, after: next.text as Text, isRewrite };
			return write.after;
		};
		yield* this.store.update(change, { isReset: this.#known.isReset, isFlush });
		this.#settle(this.#sent ?? this.#known);
		if (toBackUp === undefined) return write;
		yield* this.store.backUp(toBackUp);
		return yield* this.write(isFlush, toBackUp);
	}

	/** @param isStale Says whether a read that has just ended is to be dropped. */
	protected *sync(tasks: Task[], isStale?: () => boolean): Job<PersistError | undefined> {
		if (this.isAbandoned) return;
		const isRetry = tasks.includes('retry');
		const reads = tasks.includes('read') || (isRetry && this.#owesRead);
		const saves = tasks.some((task) => task !== 'read');
		let writes = false;
		let error: PersistError | undefined;
		try {
			if (reads) {
				this.#owesRead = true;
				const text = yield this.store.read();
				if (isStale?.()) return;
				this.receive(text);
				this.#owesRead = false;
			}
			const isFlush = tasks.includes('confirm');
			writes = isFlush || !!this.#known.due || (saves && this.isEdited());
			if (writes) {
				const write = yield* this.write(isFlush);
				this.#owesRead = false;
				if (write) this.#announce(write);
			}
			// Having nothing to write does not show that the storage works.
			if (this.failure && (writes || !(this.#owesRead || this.pending))) {
				this.failure = undefined;
				this.#retryWait = FIRST_RETRY;
			}
		} catch (thrown) {
			error = toError(writes ? 'write_failed' : 'read_failed', this.key, thrown);
			const reported = isRetry ? this.error : this.#known.error;
			if (this.failure) this.#retryWait = Math.min(this.#retryWait * 2, SLOWEST_RETRY);
			this.failure = error;
			if (error.code !== reported?.code) report(error, this.options.onError);
		}
		this.isReady ||= reads || writes;
		this.#planRetry();
		this.settings.afterSync?.(this);
		this.holder.onEvent?.('status');
		return error;
	}

	#settle(known: Known): void {
		this.#known = known;
		this.#sent = undefined;
	}

	#storesInitial(): boolean {
		const isWanted = this.options.writeInitial !== false && this.initial !== undefined;
		return isWanted && this.store.takesInitial?.() !== false;
	}

	/** The write that is due, now that the storage is known to hold `stored`. */
	#prepare(stored: Text): Known | undefined {
		const { base, due, error, changedAt: lastChange, removesOnly } = this.#known;
		const isEdited = this.isEdited();
		const stores = (isEdited || due === 'store') && this.settings.isEnabled?.() !== false;
		if (!stores && due !== 'remove') return;

		// What is not text cannot be compared, and so not backed up.
		if (error && (error.code === 'newer_version' || typeof stored !== 'string')) throw error;
		if (!stores) {
			const gone = { text: undefined, base };
			const isNewerThanReset = removesOnly && !removesOnly.includes(stored);
			if (!isNewerThanReset) return gone;
			this.#settle(gone);
			return;
		}
		const changedAt = (!isEdited && lastChange) || Date.now();
		const payload = this.holder.payload();
		try {
			return { text: this.store.encode(payload, changedAt), base: payload, changedAt };
		} catch (thrown) {
			throw toError('unserializable', this.key, thrown);
		}
	}

	#announce(write: Write): void {
		this.observer?.onWrite(write, true);
		for (const sibling of siblingsOf(this)) {
			sibling.observer?.onWrite(write);
			if (sibling.isListening) sibling.request('read');
		}
	}

	#planRetry(): void {
		const retries = !!this.failure && isRetryable(this.failure);
		if (this.#retryTimer) clearTimeout(this.#retryTimer);
		this.#retryTimer = retries ? setTimeout(weakly(this, retry), this.#retryWait) : undefined;
		const mayWait = this.failure ? retries : waiting.has(this);
		if (mayWait && this.pending) waiting.add(this);
		else waiting.delete(this);
	}
}

/** The page's other declarations of the same key on the same storage, the oldest first. */
export function siblingsOf(entry: Entry): Entry[] {
	const { address, identity } = entry.location;
	return entriesAt<Entry>(address).filter(
		(other) => other !== entry && other.location.identity === identity
	);
}

export const isEnabled = ({ settings }: StoreContext): boolean => settings.isEnabled?.() !== false;

/** While `enabled` is false, there is no load to wait for. */
export const isReady = (entry: Entry): boolean => !!entry.isReady || !isEnabled(entry);
