import { toError } from '../contracts/errors.js';
import type { Job } from '../contracts/job.js';
import { present, put, traitsOf, type Location } from '../contracts/location.js';
import type { Text, Update } from '../contracts/options.js';
import type { Decoded, Format } from '../format/format.js';
import type { Revision } from '../format/revision.js';
import { besideEntry } from '../platform/backups.js';

/** How an entry's revisions get into its storage, and out again. */
export interface EntryStore {
	readonly location: Location;
	/** Gives the text under the entry's key, or a promise of it. */
	read(): unknown;
	/** Passes that text to `change` and stores the result, in one step where the storage can. */
	update(change: Update): Job;
	/** For the text that was read last. As `Format.decode`. */
	decode(text: string, initial: unknown): Decoded | undefined;
	/** The text that `change` has to return, for a revision to be stored. */
	encode(revision: Revision, changedAt: number): Text;
	backUp(text: string): Job;
	dropBackups(): Job;
}

/** Keeps the whole value as one text. */
export class TextStore implements EntryStore {
	readonly location: Location;
	protected readonly format: Format;

	constructor(location: Location, format: Format) {
		this.location = location;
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
		if (next !== held) yield put(storage, address, next);
	}

	decode(text: string, initial: unknown): Decoded | undefined {
		if (typeof text !== 'string') throw Error('the entry holds something other than text');
		return this.format.decode(this.location.unwrap?.(text) ?? text, initial);
	}

	encode(revision: Revision, changedAt: number): Text {
		const text = this.format.encode(revision, changedAt);
		return text === undefined ? text : (this.location.wrap?.(text) ?? text);
	}

	backUp(text: string): Job {
		const { storage, address } = this.location;
		return (traitsOf(storage).backups ?? besideEntry).keep(storage, address, text);
	}

	dropBackups(): Job {
		const { storage, address } = this.location;
		return (traitsOf(storage).backups ?? besideEntry).drop(storage, address);
	}
}
