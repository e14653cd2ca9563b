import type { Job } from '../../../runtime/base/job.js';
import type { Text } from '../../../runtime/base/options.js';
import type { Location } from '../../../runtime/base/storage.js';
import {
	unseal,
	type Codec,
	type Decoded,
	type Envelope,
	type Payload,
	type Snapshot
} from '../../../runtime/core/codec.js';
import type { Occasion, StoreContext } from '../../../runtime/core/store.js';
import { WrappedStore } from '../../../runtime/features/wrapped-store.js';
import { assemble, bundle, isBundle } from './bundle.js';
import type { Database } from './database.js';
import * as journals from './journal.js';
import type { Extended, Head, Journal } from './journal.js';
import { printPlain, type Update, type Held, type Wants } from './records.js';
import { isSnapshot, toSnapshot } from '../../../runtime/features/snapshot.js';

/** A journal, and its head as it is stored. */
type Stored = Journal & { text: string };

/** No head is longer, in any wrappers that are likely. */
const LONGEST_HEAD = 1000;

export const ALL_RECORDS: Wants = {
	recordsFrom: (text) => (text.length > LONGEST_HEAD ? undefined : 0)
};

/**
 * Keeps a large JSON value as a journal, so that an edit writes only its change. To the entry, the
 * head stands for the whole text. Any other value is one text, as in every storage.
 */
export class JournalStore extends WrappedStore implements Wants {
	readFiles?: Wants['readFiles'];
	print = printPlain;
	protected readonly database: Database;
	/** The journal as it was last read, or written for certain. */
	protected journal: Stored | undefined;
	/** The answer that was last passed on, until it is decoded. */
	#held: Held | undefined;
	/** What `encode` has made for the update that is under way. */
	#prepared: (Stored & Extended) | undefined;

	constructor(location: Location, context: StoreContext, codec: Codec, database: Database) {
		super(location, context, codec);
		this.database = database;
	}

	recordsFrom(text: string): number | undefined {
		const known = this.journal;
		if (text === known?.text || text.length > LONGEST_HEAD) return;
		const bare = this.#unwrapHead(text);
		if (bare !== undefined && !bare.startsWith(journals.HEAD)) return;
		const head = journals.parseHead(bare ?? '');
		return head &&
			known &&
			head.generation === known.head.generation &&
			head.count > known.head.count
			? known.head.count
			: 0;
	}

	override read(): Promise<Text> {
		return this.database.read(this.location.address, this).then((held) => this.see(held));
	}

	override *update(change: (text: Text) => Text, _occasion: Occasion): Job {
		yield* this.transact(this, (held) => this.updateFor(held, change));
	}

	override decode(text: string): Decoded | undefined {
		// It says why other code's value has no text.
		if (typeof text !== 'string') this.print(text);
		const bare = this.unwrap(text);
		const journal = this.journalOf(text, bare);
		if (!journal)
			return this.codec.decode(unseal(isBundle(bare) ? assemble(bare) : bare), this.context);
		return this.codec.decode(
			{ ...journal.head, payload: toSnapshot(journal.value, JSON.stringify) },
			this.context
		);
	}

	snapshot(value: unknown): Snapshot {
		return toSnapshot(value);
	}

	override encode(given: Payload, time: number): Text {
		const changedAt = this.context.options.ttl ? time : 0;
		if (!isSnapshot(given)) return super.encode(given, changedAt);
		const known = this.journal;
		const { version = 0 } = this.context.options;
		const { value } = given;
		const isCurrent = known && known.text === this.#held?.text && known.head.version === version;
		let next = isCurrent ? journals.append(known, value, changedAt) : undefined;
		if (!next) {
			const payload = `${given}`;
			if (payload.length < journals.SMALLEST_BASE) return super.encode(payload, changedAt);
			next = journals.begin(value, { payload, version, changedAt });
		}
		this.#prepared = { ...next, text: this.wrap(journals.printHead(next.head)) };
		return this.#prepared.text;
	}

	/** A head is of no use without its records. */
	override *backUp(text: string): Job {
		const held: Held = yield this.database.read(this.location.address, ALL_RECORDS);
		yield* super.backUp(
			held.text === text && held.records.length ? bundle(text, held.records) : text
		);
	}

	/** The text that stands for an answer. Other wrappers than ours need the records to make sense of it. */
	protected see(held: Held): Text {
		this.#held = held;
		const { text, records } = held;
		if (text !== this.journal?.text && !held.from) this.journal = undefined;
		const isForeign = records.length > 0 && !journals.parseHead(this.#unwrapHead(text!) ?? '');
		return isForeign ? bundle(text!, records) : text;
	}

	protected updateFor(held: Held, change: (text: Text) => Text): Update {
		const seen = this.see(held);
		const text = change(seen);
		const prepared = this.#prepared;
		if (text === seen) return { text: held.text };
		if (!prepared || text !== prepared.text) return { text };
		const at = prepared.head.count - 1;
		return { text, record: { at, text: this.wrap(prepared.record, journals.partName(at)) } };
	}

	protected *transact(wants: Wants, decide: (held: Held) => Update): Job {
		let update: Update | undefined;
		try {
			yield this.database.update(this.location.address, wants, (held) => (update = decide(held)));
			const { text, head, value } = this.#prepared ?? {};
			if (update?.record) this.journal = { text: text!, head: head!, value };
			else if (update?.text !== this.journal?.text) this.journal = undefined;
		} finally {
			this.#prepared = undefined;
			this.#held = undefined;
		}
	}

	/** The data of a text that was just read or encoded, as it is stored. It throws if there is none. */
	protected contentOf(text: string): Omit<Envelope, 'payload'> & { value: unknown } {
		const bare = this.unwrap(text);
		const journal = text === this.#prepared?.text ? this.#prepared : this.journalOf(text, bare);
		const envelope = unseal(bare);
		return journal
			? { ...journal.head, value: journal.value }
			: { ...envelope, value: this.codec.parse(envelope.payload) };
	}

	/** The journal that a text is the head of, if it is one. It throws if that is damaged. */
	protected journalOf(text: string, bare: string): Journal | undefined {
		if (text === this.journal?.text) return this.journal;
		const head = journals.parseHead(bare);
		if (!head) return;
		const held = this.#held?.text === text ? this.#held : undefined;
		const earlier = held?.from ? this.journal : undefined;
		this.journal = undefined;
		this.journal = { ...this.open(head, held, earlier), text };
		held!.records = [];
		return this.journal;
	}

	protected open(head: Head, held: Held | undefined, earlier?: Journal): Journal {
		const { records = [], from = 0 } = held ?? {};
		const bare = records
			.slice(0, head.count - from)
			.map((record, at) => this.unwrap(record, journals.partName(from + at)));
		return journals.open(head, bare, earlier);
	}

	#unwrapHead(text: string): string | undefined {
		try {
			return this.unwrap(text);
		} catch {
			return undefined;
		}
	}
}
