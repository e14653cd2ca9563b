import { report, toError } from '../../../runtime/base/errors.js';
import { run, type Job } from '../../../runtime/base/job.js';
import type { Text } from '../../../runtime/base/options.js';
import { isSamePayload, seal, textOf, type Payload } from '../../../runtime/core/codec.js';
import { isEnabled } from '../../../runtime/core/entry.js';
import { page } from '../../../runtime/core/page.js';
import type { Known, Occasion } from '../../../runtime/core/store.js';
import { mergeValues } from '../../../runtime/features/merging.js';
import { checksumOf, createName, type ClosingNote, type NoteName } from './closing-notes.js';
import { ALL_RECORDS, JournalStore } from './journal-store.js';
import { applyRecord, printChange, type Head } from './journal.js';
import type { Update, Held } from './records.js';
import { isSnapshot, toSnapshot } from '../../../runtime/features/snapshot.js';

/** The name to which encryption binds a note. */
const PART = 'closing';
const KEPT_RECEIPTS = 16;

const withReceipt = ({ receipts }: Held, { id }: NoteName): string[] =>
	[...receipts, id].slice(-KEPT_RECEIPTS);

/** A value, and what each of the changes makes of it in turn. */
function versionsFrom(value: unknown, changes: ClosingNote['steps']): unknown[] {
	const versions = [value];
	for (const change of changes) versions.push(applyRecord(versions.at(-1), change!, true));
	return versions;
}

/**
 * A closing page cannot count on IndexedDB, so it leaves its edit in a note. Whoever comes to the
 * entry next applies it, with a receipt in the same transaction, so that it is applied once.
 */
export class ClosingStore extends JournalStore {
	/** The note that this page has left, and the variable at that time. A page can come back. */
	#own: { name: NoteName; base: Payload } | undefined;
	/** The name of a note that is being written. If the browser aborts that, the next try replaces it. */
	#draft: NoteName | undefined;
	/** What this page has committed in place of a note. */
	#fallback: Known | undefined;
	/** The entry's text as it was last seen, which a reset does not remember. */
	#lastText: Text;

	receipts(): boolean {
		return !!this.#own;
	}

	leave(): void {
		const { notes } = this.database;
		if (this.#own && !notes.read(this.#own.name)) this.#handOver();
		const { known, holder, options } = this.context;
		const isEdited = this.#isUnsaved();
		const base = isEdited ? holder.payload() : known.base;
		if (known.error?.code === 'newer_version' || !(isEdited || known.isReset)) return;
		if (this.#own && isSamePayload(this.#own.base, base)) return;

		const changedAt = options.ttl ? Date.now() : 0;
		try {
			// What a write would refuse must not reach the entry by this way either.
			if (isEdited && !isSnapshot(base) && base !== undefined)
				this.codec.encode?.(textOf(base)!, 0);
		} catch {
			return;
		}
		if (this.#own) notes.remove(this.#own.name);
		this.#own = undefined;
		const mine = isEdited ? base : undefined;
		try {
			const note = JSON.stringify(this.#writeNote(mine, changedAt));
			const name = (this.#draft ??= createName(this.location.address));
			notes.write(name, this.wrap(note, PART));
			this.#own = { name, base };
			this.#draft = undefined;
		} catch {
			this.#fallBack(mine, base, changedAt);
		}
	}

	*collect(): Job {
		for (const name of this.#othersNotes()) {
			const note = this.#readNote(name);
			if (note) yield* this.#apply(name, note);
		}
	}

	override read(): Promise<Text> {
		const collected = run(this.collect());
		return collected ? collected.then(() => super.read()) : super.read();
	}

	override *update(change: (text: Text) => Text, { isReset }: Occasion): Job {
		const { notes } = this.database;
		if (isReset) this.#othersNotes().forEach((name) => notes.remove(name));
		// A transaction would get no answer, and hold up a fallback. The page may live on, though.
		if (page().isClosing) yield new Promise((resolve) => setTimeout(resolve));
		if (!isReset) yield* this.collect();

		let included: NoteName | undefined;
		yield* this.transact(this, (held): Update => {
			const update = this.updateFor(held, change);
			// Unless a backup has to come first, the write holds all that the note does.
			included = update.text !== held.text || !this.#isUnsaved() ? this.#own?.name : undefined;
			this.#lastText = update.text;
			if (isReset) return { ...update, isReset };
			return included ? { ...update, receipts: withReceipt(held, included) } : update;
		});
		if (included) notes.remove(included);
		if (included === this.#own?.name) this.#own = undefined;
	}

	protected override see(held: Held): Text {
		const name = this.#own?.name;
		if (name && (held.receipts.includes(name.id) || !this.database.notes.read(name))) {
			this.#handOver();
		}
		this.#lastText = held.text;
		return super.see(held);
	}

	/** Neither a note nor a fallback can hold a file. */
	protected withoutNewFiles(payload: Payload): Payload {
		return payload;
	}

	#isUnsaved(): boolean {
		return isEnabled(this.context) && this.context.isEdited();
	}

	#othersNotes(): NoteName[] {
		const all = this.database.notes.namesOf(this.location.address);
		return all.filter(({ id }) => id !== this.#own?.name.id);
	}

	/** Another page has dealt with the note, so its edit is no longer this page's to store. */
	#handOver(): void {
		this.context.forget(this.withoutNewFiles(this.#own!.base));
		this.#own = undefined;
	}

	/** @param mine `undefined` for a removal. */
	#writeNote(mine: Payload, changedAt: number): ClosingNote {
		const { known, sent, options } = this.context;
		const texts = [known.isReset ? this.#lastText : known.text, sent ? sent.text : null];
		const expected = texts.filter((text) => text !== null).map(checksumOf);
		const common = {
			version: options.version ?? 0,
			changedAt,
			expected,
			backsUp: known.needsBackup
		};
		const payloads = sent ? [sent.base, mine] : [mine];

		const { journal } = this;
		if (journal && known.text === journal.text && !known.due && payloads.every(isSnapshot)) {
			const values = [journal.value, ...payloads.map(({ value }) => value)];
			const steps = values.slice(1).map((value, at) => printChange(values[at], value));
			return { ...common, base: journal.head, steps };
		}
		const base = mine === undefined || known.base instanceof Error ? undefined : textOf(known.base);
		return { ...common, base, steps: payloads.map((payload) => textOf(payload) ?? null) };
	}

	/** Without a note there is no merge, so this applies only if the entry is still as it was seen. */
	#fallBack(mine: Payload, base: Payload, changedAt: number): void {
		const { known, sent } = this.context;
		const seen = known.isReset ? this.#lastText : known.text;
		const expected = sent && sent !== this.#fallback ? sent.text : seen;
		if (expected === null || known.needsBackup || (sent && sent.base === base)) return;
		if (this.withoutNewFiles(mine) !== mine) return;
		try {
			const text = this.encode(textOf(mine), changedAt);
			this.database.putFallback(this.location.address, [expected, text]);
			this.#fallback = { text, base, changedAt };
			this.context.markSent(this.#fallback);
		} catch {
			// If the page lives on, its next write meets the same failure, and reports it.
		}
	}

	/** A note in other wrappers, or of newer code, is for someone else. */
	#readNote(name: NoteName): ClosingNote | undefined {
		try {
			const note: ClosingNote = JSON.parse(this.unwrap(this.database.notes.read(name)!, PART));
			return note.steps.length && note.version <= (this.context.options.version ?? 0)
				? note
				: undefined;
		} catch {
			return undefined;
		}
	}

	*#apply(name: NoteName, note: ClosingNote): Job {
		const { address } = this.location;
		const { ttl, onError } = this.context.options;
		const isLive = !ttl || !note.changedAt || note.changedAt + ttl > Date.now();
		if (note.backsUp) {
			const { text }: Held = yield this.database.read(address, this);
			if (text && note.expected.includes(checksumOf(text))) yield* this.backUp(text);
		}

		let failure: { error: unknown } | undefined;
		const { readFiles, print } = this;
		yield* this.transact({ ...ALL_RECORDS, readFiles, print, receipts: () => true }, (held) => {
			const isDue = isLive && !held.receipts.includes(name.id) && this.database.notes.read(name);
			if (!isDue) return { text: held.text };
			try {
				const update = this.updateFor({ ...held }, (text) => this.#textAfter(note, text, held));
				return { ...update, receipts: withReceipt(held, name) };
			} catch (error) {
				failure = { error };
				return { text: held.text };
			}
		});
		if (failure) {
			const payload = typeof note.base === 'object' ? JSON.stringify(note) : note.steps.at(-1);
			if (payload) yield* this.backUp(this.wrap(seal({ ...note, payload })));
			report(toError('merge_failed', this.context.key, failure.error), onError);
		}
		this.database.notes.remove(name);
	}

	/** What the entry is to hold, once it has the note's edit. It throws if the two cannot be joined. */
	#textAfter(note: ClosingNote, text: Text, held: Held): Text {
		const { base, steps, version, changedAt } = note;
		const landed = note.expected.lastIndexOf(checksumOf(text));
		const whole = (payload: string | null | undefined): Text =>
			payload == null ? undefined : this.wrap(seal({ payload, version, changedAt }));
		if (typeof base !== 'object' && (landed >= 0 || text === undefined)) return whole(steps.at(-1));
		// A reset gives way to a newer value, and a change to the removal of what it was made to.
		if (text === undefined || steps.at(-1) === null) return text;

		const { value: theirs, version: theirVersion } = this.contentOf(text);
		if (theirVersion !== version) throw Error('a closed page has edited another version');

		let value: unknown;
		if (typeof base !== 'object') {
			const versions = [base, ...steps].map((payload) =>
				payload == null ? undefined : this.codec.parse(payload)
			);
			value = this.#mergeSteps(versions, theirs);
		} else if (landed >= 0) value = versionsFrom(theirs, steps.slice(landed)).at(-1);
		else value = this.#mergeSteps(versionsFrom(this.#valueAt(base, held), steps), theirs);

		const isCurrent = this.codec.isJson && version === (this.context.options.version ?? 0);
		if (isCurrent) return this.encode(toSnapshot(value, JSON.stringify), changedAt);
		return whole(this.journal ? JSON.stringify(value) : this.codec.print(value));
	}

	/** Makes the edits that lead from each version to the next, one after the other, to their value. */
	#mergeSteps(versions: unknown[], theirs: unknown): unknown {
		const step = (value: unknown, version: unknown, at: number): unknown =>
			mergeValues(this.context, [versions[at], version, value]);
		return versions.slice(1).reduce(step, theirs);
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
