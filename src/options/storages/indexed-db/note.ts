// What a closing page writes down of an edit that IndexedDB has not stored, and how that is applied.
import type { Text } from '../../../runtime/contracts/options.js';
import { checksum } from '../../../runtime/format/checksum.js';
import {
	applyRecord,
	printChange,
	type Head,
	type Journal
} from '../../../runtime/format/journal.js';
import type { Revision } from '../../../runtime/format/revision.js';
import { isPrecious, settledOf, textsOf, type EntryState } from '../../../runtime/sync/state.js';

export interface Note {
	version: number;
	changedAt: number;
	/**
	 * The checksums of the texts that the entry was thought to hold: the last for certain, and that of
	 * a write whose outcome was not known.
	 */
	expected: number[];
	/** What the edit started from: a payload, or a state of the journal. */
	base?: string | Head;
	/**
	 * That write, if any, and then the variable. Each is a payload, or `null` for no value. On a journal,
	 * each is a change.
	 */
	steps: (string | null)[];
	/** The expected text has to be backed up first. */
	backsUp?: boolean;
}

export const fingerprint = (text: Text): number => (text === undefined ? -1 : checksum(text));

/** @param journal The entry's journal, if it has one and that is known. */
export function writeNote(
	state: EntryState,
	mine: Revision | undefined,
	journal: (Journal & { text: string }) | undefined,
	times: Pick<Note, 'version' | 'changedAt'>
): Note {
	const settled = settledOf(state);
	const expected = textsOf(state);
	const revisions = [...(state.kind === 'writing' ? [state.after.base] : []), mine];
	const common = { ...times, expected: expected.map(fingerprint), backsUp: isPrecious(settled) };

	const isOnJournal = settled.kind === 'saved' && settled.text === journal?.text;
	if (isOnJournal && revisions.every((revision) => revision?.exact)) {
		const values = [journal!.value, ...revisions.map((revision) => revision!.value())];
		const steps = values.slice(1).map((value, at) => printChange(values[at], value));
		return { ...common, base: journal!.head, steps };
	}
	const steps = revisions.map((revision) => revision?.text() ?? null);
	return { ...common, base: mine && settled.base.text(), steps };
}

type Merge = (base: unknown, mine: unknown, theirs: unknown) => unknown;

/** Makes the edits that lead from each version to the next, one after the other, to their value. */
export const mergeSteps = (versions: unknown[], theirs: unknown, merge: Merge): unknown =>
	versions.slice(1).reduce((value, version, at) => merge(versions[at], version, value), theirs);

/** A value, and what each of the changes makes of it in turn. */
export function versionsFrom(value: unknown, changes: Note['steps']): unknown[] {
	const versions = [value];
	for (const change of changes) versions.push(applyRecord(versions.at(-1), change!, true));
	return versions;
}
