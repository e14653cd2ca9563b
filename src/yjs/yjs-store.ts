import { DEV } from 'esm-env';
import type * as Y from 'yjs';
import { PersistError, report, toError } from '../runtime/base/errors.js';
import { run, type Job } from '../runtime/base/job.js';
import type { Text } from '../runtime/base/options.js';
import type { Location } from '../runtime/base/storage.js';
import {
	capture,
	dataOf,
	isSamePayload,
	type Codec,
	type DecodeContext,
	type Decoded,
	type Payload,
	type Snapshot
} from '../runtime/core/codec.js';
import type { Occasion, Store, StoreContext } from '../runtime/core/store.js';
import type { Setup } from '../runtime/core/variable.js';
import { isSnapshot, toSnapshot } from '../runtime/features/snapshot.js';
import { limitWait, withTimeout } from '../runtime/features/timeouts.js';
import { RawVariable } from '../runtime/tracking/variables.js';
import { same } from '../runtime/value/compare.js';
import { merge } from '../runtime/value/merge.js';
import type { LocalCopy } from './local-copy.js';
import { createStamp, parseOperation, printOperation, type Instruction } from './operation.js';
import { warnOfAnonymousRow } from './mistakes.js';
import { salvage } from './salvage.js';
import { Plan, type Departure } from './plan.js';
import { arrayOf, backupArrayOf, ORIGIN, Replica } from './replica.js';
import { initialsOf, Versions } from './versions.js';

/** A document, as all its variables share it. */
export interface Shared {
	doc: Y.Doc;
	copy?: LocalCopy;
	isDestroyed?: boolean;
}

/** Starts the text that stands for the document's value. It goes on with a count of changes. */
const REVISION = '~yjs-revision:';

const isLink = ({ origins }: Instruction): boolean => !!origins;

/** Keeps a value in a Yjs document, as operations on its parts. */
export class YjsStore implements Store {
	readonly location: Location;
	readonly #context: StoreContext;
	readonly #codec: Codec;
	readonly #shared: Shared;
	readonly #replica: Replica;
	readonly #versions: Versions;
	/** What `encode` was last given. */
	#payload: Payload;
	#isConfirming = false;
	#hasFailedToConfirm = false;
	/** The failure of the local copy that was reported last. */
	#reported: unknown;
	/** True if the schema has refused the document's value, as it was last decoded. */
	#isInvalid = false;

	constructor(location: Location, context: StoreContext, codec: Codec, shared: Shared) {
		this.location = location;
		this.#context = context;
		this.#codec = codec;
		this.#shared = shared;
		this.#replica = new Replica(arrayOf(shared.doc, location.address));
		this.#versions = new Versions(context);
	}

	get isUnconfirmed(): boolean {
		return this.#hasFailedToConfirm && this.#shared.copy!.isBehind;
	}

	read(): unknown {
		return run(withTimeout(this.#read()));
	}

	*update(change: (text: Text) => Text, { isFlush, isReset }: Occasion): Job {
		const { options, initial } = this.#context;
		if (this.#shared.copy?.loading) yield this.read();
		const held = this.#refresh();
		// Until a `flush()`, `initial` stays out, since the document may not have synced.
		const storesInitial = options.writeInitial !== false && initial !== undefined;
		const isMissing = held === undefined && !this.#context.known.due;
		if (isFlush && isMissing && storesInitial) this.#context.requireWrite();
		if (isFlush && held !== undefined && this.#wouldReloadOtherwise()) this.#context.requireWrite();

		const text = change(held);
		if (text === undefined && held !== undefined) this.#clear();
		else if (text !== held) this.#write(this.#context.known.base, this.#payload);
		if (isReset) this.#dropBackups();
		yield* this.#confirm();
	}

	decode(): Decoded {
		const data = this.#versions.read(this.#replica);
		const wasInvalid = this.#isInvalid;
		this.#isInvalid = false;
		try {
			return { value: this.#open(data, this.#context) };
		} catch (thrown) {
			const error = toError('unreadable', this.#context.key, thrown);
			this.#isInvalid = error.code === 'invalid';
			if (!this.#isInvalid) throw error;
			const value = this.#salvage(this.#context.known.base, data);
			if (value === undefined) throw error;
			if (!wasInvalid) report(error, this.#context.options.onError);
			return { value, error };
		}
	}

	readonly check = (payload: Payload): void => {
		const { copy, isDestroyed } = this.#shared;
		const failure = isDestroyed ? Error('the document is destroyed') : copy?.failure;
		if (failure) throw toError('write_failed', '', failure);
		if (payload === undefined) return;
		this.#context.settings.mapping?.files.refuse(payload);
		this.#refresh();
		this.#print(this.#plan(this.#context.known.base, payload, true));
	};

	snapshot(value: unknown): Snapshot {
		return toSnapshot(value);
	}

	encode(payload: Payload): Text {
		if (payload instanceof Error) throw payload;
		this.#context.settings.mapping?.files.refuse(payload);
		this.#payload = payload;
		return payload === undefined ? payload : REVISION + (this.#replica.revision + 1);
	}

	/** The text is a value from another storage, or stands for the document's own. */
	*backUp(text: string): Job {
		// A write itself sets aside what it replaces of a value that cannot be used.
		const isOwn = text.startsWith(REVISION);
		if (!isOwn || !this.#context.known.error) this.#keep([isOwn ? this.#stored() : text]);
		yield* this.#confirm();
	}

	takesInitial(): boolean {
		return false;
	}

	inspect(): Text {
		return arrayOf(this.#shared.doc, this.location.address).map(describe).join('\n') || undefined;
	}

	/** An edit would wait for the write before it, and so never start. */
	leave(): void {
		const context = this.#context;
		const { base, error, isReset } = context.sent ?? context.known;
		const payload = context.holder.payload();
		if (!this.#isConfirming || error || isReset || context.settings.isEnabled?.() === false) return;
		if (payload === base || payload === undefined || payload instanceof Error) return;
		try {
			this.#refresh();
			this.#write(base, payload);
			context.forget(payload);
		} catch {
			// If the page lives on, the write that waits meets the same failure, and reports it.
		}
	}

	*#read(): Job<Text> {
		const { copy } = this.#shared;
		yield copy?.loading;
		if (copy?.failure !== this.#reported) {
			this.#reported = copy!.failure;
			report(
				toError('read_failed', this.#context.key, this.#reported),
				this.#context.options.onError
			);
		}
		return this.#refresh();
	}

	/** A destroyed document is as after a logout, and holds nothing. */
	#refresh(): Text {
		const replica = this.#replica;
		replica.refresh(this.#shared.isDestroyed);
		return replica.isEmpty ? undefined : REVISION + replica.revision;
	}

	#dataOf(payload: Payload): unknown {
		return isSnapshot(payload) ? payload.value : dataOf(this.#codec, payload);
	}

	#stored(): unknown {
		return this.#versions.resolve(this.#replica).part.value;
	}

	/** What a schema or `mergeDefaults` adds is this device's reading, and is never due to be stored. */
	#open(data: unknown, context: DecodeContext): unknown {
		if (data === undefined) return data;
		// A raw variable would hand these very objects to the app.
		const isRaw = (this.#context.settings as Setup).Variable === RawVariable;
		const payload = isRaw ? JSON.stringify(data) : toSnapshot(data, JSON.stringify);
		return this.#codec.decode({ payload, version: this.#versions.current, changedAt: 0 }, context)!
			.value;
	}

	/** The value for as much of the data as the schema takes, or `undefined`. */
	#salvage(good: Payload, data: unknown): unknown {
		const context = { initial: this.#context.initial, known: {} };
		const tryToOpen = (part: unknown): unknown => {
			try {
				return this.#open(part, context);
			} catch {
				return undefined;
			}
		};
		const fallback = good instanceof Error ? undefined : this.#dataOf(good);
		return tryToOpen(salvage(fallback, data, (part) => tryToOpen(part) !== undefined));
	}

	#isShownAs(payload: Payload, good: Payload, data: unknown): boolean {
		return isSamePayload(capture(this.#codec, this.#salvage(good, data)), payload);
	}

	/** For a `flush()` without an edit, while the document's value is invalid. */
	#wouldReloadOtherwise(): boolean {
		const context = this.#context;
		if (!this.#isInvalid || context.known.due || context.isEdited()) return false;
		const initial = capture(this.#codec, context.initial);
		return !this.#isShownAs(context.known.base, initial, this.#stored());
	}

	/** Only the edit is written, unless the whole value is due, or the variable would not get that edit back. */
	#isWhole(base: Payload, payload: Payload): boolean {
		if (this.#context.known.due === 'store' || base instanceof Error) return true;
		if (!this.#isInvalid) return false;
		const rules = { identify: this.#versions.identify };
		const edited = merge(this.#dataOf(base), this.#dataOf(payload), this.#stored(), rules);
		return !this.#isShownAs(payload, payload, edited);
	}

	#plan(base: Payload, payload: Payload, isWhole: boolean): Plan {
		const replica = this.#replica;
		const { identify, initial, current } = this.#versions;
		const { node, part, lacksInitial } = this.#versions.resolve(replica);
		const stamp = createStamp(this.#shared.doc.clientID);
		const from = isWhole || (lacksInitial && node.isEmpty) ? part.value : this.#dataOf(base);
		const to = this.#dataOf(payload);
		function draft(moved?: Map<string, Departure>): Plan {
			const plan = new Plan(stamp, identify, moved);
			if (lacksInitial && initial() !== undefined)
				plan.edits.push({ kind: 'initial', path: [], value: initial() });
			plan.write({ node, part, path: [] }, from, to);
			return plan;
		}

		// Only the whole edit shows which of the removed items have gone to another list.
		let plan = draft();
		if ([...plan.departures.keys()].some((name) => plan.additions.has(name)))
			plan = draft(plan.departures);
		plan.unlink(
			[...replica.links].filter(({ version }) => version === current),
			node
		);

		const [first, ...others] = initialsOf(node);
		for (const other of others) if (same(other.value, first.value)) plan.obsolete.add(other);
		const { added, obsolete } = this.#versions.renewProofs(replica);
		plan.edits.push(...added);
		for (const note of obsolete) plan.obsolete.add(note);
		return plan;
	}

	/** It throws for an operation that a device would refuse to read. */
	#print({ edits, stamp }: Plan): string[] {
		return edits.map((edit: Instruction) => {
			const text = printOperation(edit, this.#versions.current, stamp);
			if (!(parseOperation(text) instanceof Error)) return text;
			throw new PersistError(
				'unserializable',
				'',
				`a document cannot hold the part at ${edit.path.join('')}`
			);
		});
	}

	#write(base: Payload, payload: Payload): void {
		this.#versions.refuseNewer(this.#replica);
		const replica = this.#replica;
		const isWhole = this.#isWhole(base, payload);
		const plan = this.#plan(base, payload, isWhole);
		const revision = replica.revision + 1;
		const texts = this.#print(plan);
		if (DEV && plan.hasAnonymousRow) warnOfAnonymousRow(this.#context.key);
		const setAside = replica.malformed();
		if (isWhole && this.#isInvalid) setAside.push(this.#stored());
		this.#refuseDestroyed();
		// A move can bring another device's move into effect, which it had been in the way of.
		const hasMoved = plan.edits.some(isLink) || [...plan.obsolete].some(isLink);
		replica.replace(new Set([...plan.obsolete, ...replica.faults]), texts);
		this.#keep(setAside);
		// After a value that could not be used, or another's change in between, the variable is behind.
		const isBehind =
			replica.refresh() > 0 || hasMoved || this.#isInvalid || !!this.#context.known.error;
		if (!isBehind) return;
		replica.revision = revision + 1;
		queueMicrotask(() => this.#context.request('read'));
	}

	#clear(): void {
		this.#versions.refuseNewer(this.#replica);
		const stamp = createStamp(this.#shared.doc.clientID);
		const starts = [...this.#versions.startsToKeep(this.#replica)];
		this.#isInvalid = false;
		this.#refuseDestroyed();
		this.#replica.replaceAll(
			starts.map(([version, start]) => printOperation(start, version, stamp))
		);
	}

	#keep(items: unknown[]): void {
		if (!items.length) return;
		const { doc } = this.#shared;
		this.#refuseDestroyed();
		doc.transact(() => backupArrayOf(doc, this.location.address).push(items.map(describe)), ORIGIN);
	}

	#dropBackups(): void {
		const { doc } = this.#shared;
		const backups = backupArrayOf(doc, this.location.address);
		if (backups.length) doc.transact(() => backups.delete(0, backups.length), ORIGIN);
	}

	#refuseDestroyed(): void {
		if (this.#shared.isDestroyed) throw Error('the document is destroyed');
	}

	*#confirm(): Job {
		const confirmation = this.#shared.copy?.confirm();
		if (!confirmation) return;
		this.#isConfirming = true;
		try {
			yield limitWait(confirmation);
			this.#hasFailedToConfirm = false;
		} catch (error) {
			this.#hasFailedToConfirm = true;
			throw error;
		} finally {
			this.#isConfirming = false;
		}
	}
}

/** An item of the array as text, also a malformed one, as far as that has any. */
function describe(item: unknown): string {
	if (typeof item === 'string') return item;
	try {
		return JSON.stringify(item) ?? '';
	} catch {
		return '';
	}
}
