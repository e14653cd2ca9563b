import { toError } from '../contracts/errors.js';
import type { Job } from '../contracts/job.js';
import { isInSight, present, put, traitsOf } from '../contracts/location.js';
import type { Location, Traits } from '../contracts/location.js';
import type { Options, Text, Update } from '../contracts/options.js';
import type { Decoded, Format } from '../format/format.js';
import type { Revision } from '../format/revision.js';
import { backupsOf } from '../platform/backups.js';
import type { EntryEvent, EntryState } from './state.js';

/** How an entry's revisions get into its storage, and out again. */
export interface EntryStore {
	readonly location: Location;
	/** Gives a text that stands for what is stored, or a promise of it. */
	read(): unknown;
	/** Passes that text to `change` and stores the result, in one step where the storage can. */
	update(change: Update): Job;
	/** For the text that was read last. As `Format.decode`. */
	decode(text: string): Decoded | undefined;
	/** The text that `change` has to return, for a revision to be stored. */
	encode(revision: Revision, changedAt: number): Text;
	backUp(text: string): Job;
	dropBackups(): Job;
	/** The page is closing. A store that would be too slow puts the unsaved edit somewhere safe. */
	leave?(): void;
	/** Takes in what closing pages have left in that way. */
	collect?(): Job;
}

/** The entry, as its store sees it. */
export interface StoreOwner {
	readonly key: string;
	readonly options: Options;
	readonly format: Format;
	readonly initial: unknown;
	readonly state: EntryState;
	/** The variable's revision, if it is to be stored and is not yet. */
	unsaved(): Revision | undefined;
	merge(base: unknown, mine: unknown, theirs: unknown): unknown;
	dispatch(event: EntryEvent): void;
}

/** The traits of a storage that has a store of its own. */
export interface StoreTraits extends Traits {
	openStore?(location: Location, owner: StoreOwner, format: Format): EntryStore | undefined;
}

export function openStore(
	location: Location,
	owner: StoreOwner,
	format = owner.format
): EntryStore {
	const traits: StoreTraits = traitsOf(location.storage);
	return traits.openStore?.(location, owner, format) ?? new TextStore(location, owner, format);
}

/** Keeps the whole value as one text. */
export class TextStore implements EntryStore {
	readonly location: Location;
	protected readonly owner: StoreOwner;
	protected readonly format: Format;

	constructor(location: Location, owner: StoreOwner, format = owner.format) {
		this.location = location;
		this.owner = owner;
		this.format = format;
	}

	read(): unknown {
		return this.location.storage.storageRead(this.location.address);
	}

	*update(change: Update): Job {
		const { storage, address } = this.location;
		if (storage.storageUpdate) return yield storage.storageUpdate(address, change);
		let held: Text;
		try {
			held = present(yield this.read());
		} catch (error) {
			throw toError('read_failed', '', error);
		}
		const next = change(held);
		const isBlind = change.resets && !isInSight(this.location);
		if (next !== held || isBlind || change.insists) yield put(storage, address, next);
	}

	decode(text: string): Decoded | undefined {
		return this.format.decode(this.unwrap(text), this.owner.initial);
	}

	encode(revision: Revision, changedAt: number): Text {
		const text = this.format.encode(revision, changedAt);
		return text === undefined ? text : this.wrap(text);
	}

	backUp(text: string): Job {
		const { storage, address } = this.location;
		return backupsOf(storage).keep(storage, address, text);
	}

	dropBackups(): Job {
		const { storage, address } = this.location;
		return backupsOf(storage).drop(storage, address);
	}

	protected wrap(text: string, part?: string): string {
		return this.location.wrap?.(text, part) ?? text;
	}

	protected unwrap(text: string, part?: string): string {
		if (typeof text !== 'string') throw Error('the entry holds something other than text');
		return this.location.unwrap?.(text, part) ?? text;
	}
}
