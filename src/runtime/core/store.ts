import { keepBeside } from '../base/backups.js';
import { toError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import type { Options, Text } from '../base/options.js';
import { present, put, type Location } from '../base/storage.js';
import type { MergeRules } from '../value/merge.js';
import { textOf, unseal, type Codec, type Decoded, type Payload, type Snapshot } from './codec.js';
import type { Mapping } from './mapping.js';

/** What an entry knows of its storage at one moment. */
export interface Known extends Readonly<Omit<Decoded, 'value'>> {
	/** The stored text, or `null` if that is not known. */
	readonly text: Text | null;
	/** The variable's payload when it has no unsaved edit. */
	readonly base: Payload;
	/** For a text that has come from the storage: when, and whether it held a value. */
	readonly at?: number;
	readonly hasValue?: boolean;
	/** No read has succeeded yet. */
	readonly isUnread?: boolean;
	/** The variable was reset, so whatever is stored no longer counts. */
	readonly isReset?: boolean;
	/** For a reset in another tab: any other text is newer than the reset, and stays. */
	readonly removesOnly?: Text[];
}

/** The app's rules for joining two edits of a value. */
export interface MergeSettings {
	rules?: MergeRules;
	/** For `identify` and `merge`. If those fail, it calls `onFailure` and uses the built-in merge. */
	merge?(
		sides: [unknown, unknown, unknown],
		rules: MergeRules,
		context: StoreContext,
		onFailure?: () => void
	): unknown;
}

export interface StoreSettings extends MergeSettings {
	mapping?: Mapping;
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
	readonly sent?: Known;
	readonly holder: { payload(): Payload };
	readonly settings: StoreSettings;
	/** True while its variable follows the storage. */
	readonly isListening?: boolean;
	isEdited(): boolean;
	/** Asks the entry to look at the storage again. */
	request(task: 'read'): unknown;
	/** The stored text is no longer known, and the payload `base` needs no write by this entry. */
	forget(base: Payload): void;
	/** The next save writes the value, even without an edit. */
	requireWrite(): void;
	/** The store has made a write by itself, and the next read will show whether that has landed. */
	markSent(write: Known): void;
}

/** Why a store is asked for an update. */
export interface Occasion {
	/** Whatever else belongs to the entry has to go too. */
	isReset?: boolean;
	/** The app has called `flush()`. */
	isFlush?: boolean;
}

/**
 * Carries one entry's value into its storage, and out again. The entry only compares texts, so a text
 * may be anything that changes when the stored value does, such as the head of a journal.
 */
export interface Store {
	readonly location: Location;
	/** Gives the stored text, or a promise of it. */
	read(): unknown;
	/** Passes that text to `change` and stores the result, in one step where the storage can. */
	update(change: (text: Text) => Text, occasion: Occasion): Job;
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
	/** False if a load that finds no entry must not store `initial`. */
	takesInitial?(): boolean;
	/** The page is closing. A store that would be too slow puts the unsaved edit somewhere safe. */
	leave?(): void;
	/** Takes in what closing pages have left in that way. */
	collect?(): Job;
	/** True if a write has failed that later reads show as made. Then a retry has to confirm it. */
	readonly isUnconfirmed?: boolean;
	/**
	 * For a store whose writes others see even if they are undone. It throws if a write of that payload
	 * would be refused.
	 */
	readonly check?: (payload: Payload) => void;
	/** It joins the writes of all its entries, so declarations of one key need not take turns. */
	readonly isBatched?: boolean;
	/** For the inspector, if `storageRead` does not give what is stored: that text, or a promise of it. */
	inspect?(): unknown;
	/** Where else the value may be: the old places of a move, or what an address remembers. */
	readonly otherStores?: Store[];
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

	*update(change: (text: Text) => Text, occasion: Occasion): Job {
		const held = yield* this.readText();
		yield* this.writeText(held, change(held), occasion);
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

	protected *readText(): Job<Text> {
		try {
			return present(yield this.read());
		} catch (error) {
			throw toError('read_failed', '', error);
		}
	}

	protected *writeText(held: Text, text: Text, _occasion: Occasion): Job {
		if (text !== held) yield put(this.location.storage, this.location.address, text);
	}
}
