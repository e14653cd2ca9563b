import { report, toError } from '../../../runtime/contracts/errors.js';
import { run, type Job } from '../../../runtime/contracts/job.js';
import type { Text, Update } from '../../../runtime/contracts/options.js';
import { seal, unseal } from '../../../runtime/format/envelope.js';
import type { Head } from '../../../runtime/format/journal.js';
import { ofSnapshot, type Revision } from '../../../runtime/format/revision.js';
import { settledOf } from '../../../runtime/sync/state.js';
import { ALL_RECORDS, JournalStore } from './journal-store.js';
import { fingerprint, mergeSteps, versionsFrom, writeNote, type Note } from './note.js';
import type { Pin } from './noticeboard.js';
import type { Edit, Held } from './records.js';

/** The name to which encryption binds a note. */
const PART = 'closing';
const KEPT_RECEIPTS = 16;

const withReceipt = ({ receipts }: Held, { id }: Pin): string[] =>
	[...receipts, id].slice(-KEPT_RECEIPTS);

/**
 * A closing page cannot count on IndexedDB, so it leaves its edit in a note. Whoever comes to the
 * entry next applies it, with a receipt in the same transaction, so that it is applied once.
 */
export class ClosingStore extends JournalStore {
	/** The note that this page has left, and the variable at that time. A page can come back. */
	#own: { pin: Pin; base: Revision } | undefined;
	/** The entry's text as it was last seen, which a reset does not remember. */
	#lastText: Text;

	receipts(): boolean {
		return !!this.#own;
	}

	leave(): void {
		const { owner, database } = this;
		if (this.#own && !database.notes.read(this.#own.pin)) this.#handOver();
		const mine = owner.unsaved();
		const { kind, base } = settledOf(owner.state);
		const isBarred = owner.state.kind === 'unusable' && owner.state.error.code === 'newer_version';
		if (isBarred || (!mine && kind !== 'resetting') || this.#own?.base === (mine ?? base)) return;

		if (this.#own) database.notes.remove(this.#own.pin);
		this.#own = undefined;
		try {
			const { version = 0, ttl } = owner.options;
			const note = writeNote(owner.state, mine, this.known, {
				version,
				changedAt: ttl ? Date.now() : 0
			});
			if (kind === 'resetting') note.expected.unshift(fingerprint(this.#lastText));
			const pin = database.notes.pin(this.location.address, this.wrap(JSON.stringify(note), PART));
			this.#own = { pin, base: mine ?? base };
		} catch {
			// A farewell takes its place.
		}
	}

	*collect(): Job {
		const { notes } = this.database;
		for (const pin of notes.pinsOf(this.location.address)) {
			const note = pin.id !== this.#own?.pin.id && this.#readNote(pin);
			if (note) yield* this.#apply(pin, note);
		}
	}

	override read(): Promise<Text> {
		const collected = run(this.collect());
		return collected ? collected.then(() => super.read()) : super.read();
	}

	override *update(change: Update): Job {
		const { notes } = this.database;
		const others = (): Pin[] =>
			notes.pinsOf(this.location.address).filter(({ id }) => id !== this.#own?.pin.id);
		if (change.resets) others().forEach((pin) => notes.remove(pin));
		else yield* this.collect();

		let settled: Pin | undefined;
		const decide = (held: Held): Edit => {
			const edit = this.editFor(held, change);
			// Unless a backup has to come first, the write holds all that the note does.
			settled = edit.text !== held.text || !this.owner.unsaved() ? this.#own?.pin : undefined;
			this.#lastText = edit.text;
			if (change.resets) return { ...edit, receipts: [] };
			return settled ? { ...edit, receipts: withReceipt(held, settled) } : edit;
		};
		yield* this.transact(this, decide, () => (this.#own ? undefined : this.lastWords(change)));
		if (settled) notes.remove(settled);
		if (settled === this.#own?.pin) this.#own = undefined;
	}

	protected override see(held: Held): Text {
		const pin = this.#own?.pin;
		if (pin && (held.receipts.includes(pin.id) || !this.database.notes.read(pin))) this.#handOver();
		this.#lastText = held.text;
		return super.see(held);
	}

	/** Another page has dealt with the note, so its edit is no longer this page's to store. */
	#handOver(): void {
		const { base } = this.#own!;
		this.#own = undefined;
		this.owner.dispatch({ type: 'found', text: '', base, changedAt: Date.now(), outdated: false });
	}

	/** A note in other wrappers, or of newer code, is for someone else. */
	#readNote(pin: Pin): Note | undefined {
		try {
			const note: Note = JSON.parse(this.unwrap(this.database.notes.read(pin)!, PART));
			return note.steps.length && note.version <= (this.owner.options.version ?? 0)
				? note
				: undefined;
		} catch {
			return undefined;
		}
	}

	*#apply(pin: Pin, note: Note): Job {
		const { address } = this.location;
		const { ttl, onError } = this.owner.options;
		const isLive = !ttl || !note.changedAt || note.changedAt + ttl > Date.now();
		if (note.backsUp) {
			const { text }: Held = yield this.database.read(address, this);
			if (text && note.expected.includes(fingerprint(text))) yield* this.backUp(text);
		}

		let failure: { error: unknown } | undefined;
		yield* this.transact({ ...ALL_RECORDS, receipts: () => true }, (held) => {
			const isDue = isLive && !held.receipts.includes(pin.id) && this.database.notes.read(pin);
			if (!isDue) return { text: held.text };
			try {
				const edit = this.editFor({ ...held }, (text) => this.#textAfter(note, text, held));
				return { ...edit, receipts: withReceipt(held, pin) };
			} catch (error) {
				failure = { error };
				return { text: held.text };
			}
		});
		if (failure) {
			const payload = typeof note.base === 'object' ? JSON.stringify(note) : note.steps.at(-1);
			if (payload) yield* this.backUp(this.wrap(seal({ ...note, payload })));
			report(toError('merge_failed', this.owner.key, failure.error), onError);
		}
		this.database.notes.remove(pin);
	}

	/** What the entry is to hold, once it has the note's edit. It throws if the two cannot be joined. */
	#textAfter(note: Note, text: Text, held: Held): Text {
		const { base, steps, version, changedAt } = note;
		const landed = note.expected.lastIndexOf(fingerprint(text));
		const whole = (payload: string | null | undefined): Text =>
			payload == null ? undefined : this.wrap(seal({ payload, version, changedAt }));
		if (typeof base !== 'object' && (landed >= 0 || text === undefined)) return whole(steps.at(-1));
		// A reset gives way to a newer value, and a change to the removal of what it was made to.
		if (text === undefined || steps.at(-1) === null) return text;

		const bare = this.unwrap(text);
		const journal = this.journalOf(text, bare);
		const envelope = journal?.head ?? unseal(bare);
		if (envelope.version !== version) throw Error('a closed page has edited another version');
		const theirs = journal ? journal.value : this.format.parse(unseal(bare).payload);
		const merge = this.owner.merge.bind(this.owner);

		let value: unknown;
		if (typeof base !== 'object') {
			const versions = [base, ...steps].map((payload) =>
				payload == null ? undefined : this.format.parse(payload)
			);
			value = mergeSteps(versions, theirs, merge);
		} else if (landed >= 0) value = versionsFrom(theirs, steps.slice(landed)).at(-1);
		else value = mergeSteps(versionsFrom(this.#valueAt(base, held), steps), theirs, merge);

		const isCurrent = this.format.isJson && version === (this.owner.options.version ?? 0);
		if (isCurrent) return this.encode(ofSnapshot(value, JSON.stringify), changedAt);
		return whole(
			journal ? JSON.stringify(value) : this.format.capture({ value, plain: false }).text()
		);
	}

	/** An earlier state of the journal. */
	#valueAt(head: Head, held: Held): unknown {
		try {
			return this.open(head, held).value;
		} catch (cause) {
			throw Error('the value that a closed page has edited was replaced as a whole', { cause });
		}
	}
}
