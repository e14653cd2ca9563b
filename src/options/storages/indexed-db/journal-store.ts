import type { Job } from '../../../runtime/contracts/job.js';
import type { Location } from '../../../runtime/contracts/location.js';
import type { Text, Update } from '../../../runtime/contracts/options.js';
import { assemble, bundle, isBundle } from '../../../runtime/format/bundle.js';
import type { Decoded, Format } from '../../../runtime/format/format.js';
import * as journals from '../../../runtime/format/journal.js';
import type { Extended, Head, Journal } from '../../../runtime/format/journal.js';
import type { Revision } from '../../../runtime/format/revision.js';
import { TextStore, type StoreOwner } from '../../../runtime/sync/entry-store.js';
import { isLarge } from '../../../runtime/value/size.js';
import type { Database } from './database.js';
import type { Edit, Farewell, Held, Wants } from './records.js';

/** A journal, and its head as it is stored. */
type Known = Journal & { text: string };

/** No head is longer, in any wrappers that are likely. */
const LONGEST_HEAD = 1000;

export const ALL_RECORDS: Wants = {
	recordsFrom: (text) => (text.length > LONGEST_HEAD ? undefined : 0)
};

/**
 * Keeps a large JSON value as a journal, so that an edit writes only its change. To the entry, the
 * head stands for the whole text. Any other value is one text, as in every storage.
 */
export class JournalStore extends TextStore implements Wants {
	protected readonly database: Database;
	/** The journal as it was last read, or written for certain. */
	protected known: Known | undefined;
	/** The answer that was last passed on, until it is decoded. */
	#held: Held | undefined;
	/** What `encode` has made for the update that is under way. */
	#prepared: (Known & Extended) | undefined;
	#isFarewell = false;

	constructor(location: Location, owner: StoreOwner, format: Format, database: Database) {
		super(location, owner, format);
		this.database = database;
	}

	recordsFrom(text: string): number | undefined {
		const { known } = this;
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

	override *update(change: Update): Job {
		const decide = (held: Held): Edit => this.editFor(held, change);
		yield* this.transact(this, decide, () => this.lastWords(change));
	}

	override decode(text: string): Decoded | undefined {
		const bare = this.unwrap(text);
		const journal = this.journalOf(text, bare);
		const { initial } = this.owner;
		if (!journal) return this.format.decode(isBundle(bare) ? assemble(bare) : bare, initial);
		if (!this.format.isJson) return this.format.decode(journals.wholeText(journal), initial);
		return this.format.accept({ ...journal.head, payload: '' }, initial, () => journal.value);
	}

	override encode(revision: Revision, changedAt: number): Text {
		if (this.#isFarewell || !revision.exact || !isLarge(revision.value())) {
			return super.encode(revision, changedAt);
		}
		const { known } = this;
		const { version = 0 } = this.owner.options;
		const value = revision.value();
		const isCurrent = known && known.text === this.#held?.text && known.head.version === version;
		let next = isCurrent ? journals.extend(known, value, changedAt) : undefined;
		if (!next) {
			const payload = revision.text()!;
			if (payload.length < journals.SMALLEST_BASE) return super.encode(revision, changedAt);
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
		if (text !== this.known?.text && !held.from) this.known = undefined;
		const isForeign = records.length > 0 && !journals.parseHead(this.#unwrapHead(text!) ?? '');
		return isForeign ? bundle(text!, records) : text;
	}

	protected editFor(held: Held, change: (text: Text) => Text): Edit {
		const seen = this.see(held);
		const text = change(seen);
		const prepared = this.#prepared;
		if (text === seen) return { text: held.text };
		if (!prepared || text !== prepared.text) return { text };
		const at = prepared.head.count - 1;
		return { text, record: { at, text: this.wrap(prepared.record, journals.partName(at)) } };
	}

	protected *transact(
		wants: Wants,
		decide: (held: Held) => Edit,
		lastWords?: () => Farewell | undefined
	): Job {
		let edit: Edit | undefined;
		try {
			yield this.database.update(
				this.location.address,
				wants,
				(held) => (edit = decide(held)),
				lastWords
			);
			const { text, head, value } = this.#prepared ?? {};
			if (edit?.record) this.known = { text: text!, head: head!, value };
			else if (edit?.text !== this.known?.text) this.known = undefined;
		} finally {
			this.#prepared = undefined;
			this.#held = undefined;
		}
	}

	protected lastWords(change: Update): Farewell | undefined {
		if (!change.lastSeen) return;
		const expected = change.lastSeen.text;
		this.#isFarewell = true;
		try {
			return [expected, change(expected)];
		} finally {
			this.#isFarewell = false;
		}
	}

	/** The journal that a text is the head of, if it is one. It throws if that is damaged. */
	protected journalOf(text: string, bare: string): Journal | undefined {
		if (text === this.known?.text) return this.known;
		const head = journals.parseHead(bare);
		if (!head) return;
		const held = this.#held?.text === text ? this.#held : undefined;
		const earlier = held?.from ? this.known : undefined;
		this.known = undefined;
		this.known = { ...this.open(head, held, earlier), text };
		held!.records = [];
		return this.known;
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
