import { keepBeside } from '../base/backups.js';
import { toError, type PersistError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import type { Options, Text } from '../base/options.js';
import { present, put, type Location } from '../base/storage.js';
import type { MergeRules } from '../value/merge.js';
import { textOf, unseal, type Codec, type Decoded, type Payload, type Snapshot } from './codec.js';

/** What an entry knows of its storage at one moment. */
export interface Known extends Omit<Decoded, 'value'> {
	/** The stored text, or `null` if that is not known. */
	text: Text | null;
	/** The variable's payload when it has no unsaved edit. */
	base: Payload;
	/** For a text that has come from the storage: when, and whether it held a value. */
	at?: number;
	hasValue?: boolean;
	/** Why the text cannot be used. */
	error?: PersistError;
	/** No read has succeeded yet. */
	isUnread?: boolean;
	/** The variable was reset, so whatever is stored no longer counts. */
	isReset?: boolean;
	/** For a reset in another tab: any other text is newer than the reset, and stays. */
	removesOnly?: Text[];
}

/** The app's rules for joining two edits of a value. */
export interface MergeSettings {
	rules?: MergeRules;
	/** For `identify` and `merge`. If those fail, `theirs` gets a backup. */
	merge?(
		sides: [unknown, unknown, unknown],
		rules: MergeRules,
		context: StoreContext,
		theirs?: Known
	): unknown;
}

export interface StoreSettings extends MergeSettings {
	isEnabled?(): boolean;
	/** The store of a storage that brings none of its own. */
	Store?: typeof TextStore;
}

/** The entry, as far as its store needs it. */
export interface StoreContext {
	readonly key: string;
	readonly options: Options;
	readonly codec: Codec;
	readonly initial: unknown;
	readonly known: Known;
	/** A write whose outcome is not known. One that has failed may have landed all the same. */
	sent?: Known;
	readonly holder: { payload(): Payload };
	readonly settings: StoreSettings;
	/** True while its variable follows the storage. */
	readonly isListening?: boolean;
	isEdited(): boolean;
	/** Asks the entry to look at the storage again. */
	request(task: 'read'): unknown;
	/** Replaces `known`, and forgets `sent`. */
	settle(known: Known): void;
}

/**
 * Carries one entry's value into its storage, and out again. The entry only compares texts, so a text
 * may be anything that changes when the stored value does, such as the head of a journal.
 */
export interface Store {
	readonly location: Location;
	/** Gives the stored text, or a promise of it. */
	read(): unknown;
	/**
	 * Passes that text to `change` and stores the result, in one step where the storage can. After a
	 * reset, whatever else belongs to the entry has to go too.
	 */
	update(change: (text: Text) => Text, isReset?: boolean): Job;
	/** For the text that was read last. See `Codec.decode`. */
	decode(text: string): Decoded | undefined;
	/** The text that `change` has to return, for a payload to be stored. */
	encode(payload: Payload, changedAt: number): Text;
	backUp(text: string): Job;
	/**
	 * For a store that writes changes. It gets the variable's value as JSON data that never changes, and
	 * that shares its unchanged parts with the one before. Its result then comes to `encode`.
	 */
	snapshot?(value: unknown): Snapshot | undefined;
	/** False if this page cannot see the entry. Then `initial` is not stored over it. */
	isVisible?(): boolean;
	/** The page is closing. A store that would be too slow puts the unsaved edit somewhere safe. */
	leave?(): void;
	/** Takes in what closing pages have left in that way. */
	collect?(): Job;
	/** It joins the writes of all its entries, so declarations of one key need not take turns. */
	readonly isBatched?: boolean;
	/** For the inspector: what is stored, if `storageRead` does not give that. */
	inspect?(): Text;
	/** For a move: where else the value may be. */
	readonly formers?: Store[];
}

/** Keeps the whole value as one text. */
export class TextStore implements Store {
	readonly location: Location;
	protected readonly context: StoreContext;
	protected readonly codec: Codec;

	constructor(location: Location, context: StoreContext, codec = context.codec) {
		this.location = location;
		this.context = context;
		this.codec = codec;
	}

	read(): unknown {
		return this.location.storage.storageRead(this.location.address);
	}

	*update(change: (text: Text) => Text, _isReset?: boolean): Job {
		let held: Text;
		try {
			held = present(yield this.read());
		} catch (error) {
			throw toError('read_failed', '', error);
		}
		const next = change(held);
		if (next !== held) yield put(this.location.storage, this.location.address, next);
	}

	decode(text: string): Decoded | undefined {
		return this.codec.decode(unseal(text), this.context);
	}

	encode(payload: Payload, changedAt: number): Text {
		const text = textOf(payload);
		return text === undefined ? text : (this.codec.encode?.(text, changedAt) ?? text);
	}

	backUp(text: string): Job {
		return keepBeside(this.location.storage, this.location.address, text);
	}
}
