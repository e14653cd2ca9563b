import type * as Y from 'yjs';
import { PersistError } from '../runtime/base/errors.js';
import { run, type Job } from '../runtime/base/job.js';
import type { Text } from '../runtime/base/options.js';
import type { Location } from '../runtime/base/storage.js';
import { dataOf, type Codec, type Decoded, type Payload } from '../runtime/core/codec.js';
import type { Snapshot } from '../runtime/core/codec.js';
import type { Occasion, Store, StoreContext } from '../runtime/core/store.js';
import type { Setup } from '../runtime/core/variable.js';
import { isSnapshot, toSnapshot } from '../runtime/features/snapshot.js';
import { limitWait, withTimeout } from '../runtime/features/timeouts.js';
import { RawVariable } from '../runtime/tracking/variables.js';
import { same } from '../runtime/value/compare.js';
import type { LocalCopy } from './local-copy.js';
import { createStamp, printOperation, type Operation } from './operation.js';
import { Plan } from './plan.js';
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

const MOST_BACKUPS = 3;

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

	constructor(location: Location, context: StoreContext, codec: Codec, shared: Shared) {
		this.location = location;
		this.#context = context;
		this.#codec = codec;
		this.#shared = shared;
		this.#replica = new Replica(arrayOf(shared.doc, location.address));
		this.#versions = new Versions(context);
	}

	read(): unknown {
		return run(withTimeout(this.#read()));
	}

	*update(change: (text: Text) => Text, { isFlush }: Occasion): Job {
		const { options, initial } = this.#context;
		if (this.#shared.copy?.loading) yield this.read();
		const held = this.#refresh();
		// Until a `flush()`, `initial` stays out, since the document may not have synced.
		const storesInitial = options.writeInitial !== false && initial !== undefined;
		const isMissing = held === undefined && !this.#context.known.due;
		if (isFlush && isMissing && storesInitial) this.#context.requireWrite();

		const text = change(held);
		if (text === undefined && held !== undefined) this.#clear();
		else if (text !== held) this.#write(this.#context.known.base, this.#payload);
		yield* this.#confirm();
	}

	decode(): Decoded {
		const [fault] = this.#replica.faults;
		this.#refuseNewer();
		if (fault) throw fault;
		const { value } = this.#versions.resolve(this.#replica.trees).part;
		if (value === undefined) return { value };
		// A raw variable would hand these very objects to the app.
		const isRaw = (this.#context.settings as Setup).Variable === RawVariable;
		const payload = isRaw ? JSON.stringify(value) : toSnapshot(value, JSON.stringify);
		const envelope = { payload, version: this.#versions.current, changedAt: 0 };
		// What a schema or `mergeDefaults` adds is this device's reading, and is never due to be stored.
		return { value: this.#codec.decode(envelope, this.#context)!.value };
	}

	snapshot(value: unknown): Snapshot {
		return toSnapshot(value);
	}

	encode(payload: Payload): Text {
		if (payload instanceof Error) throw payload;
		this.#payload = payload;
		return payload === undefined ? payload : REVISION + (this.#replica.revision + 1);
	}

	/** The text is a value from another storage, or stands for the document's own. */
	*backUp(text: string): Job {
		const { error } = this.#context.known;
		// A value stays invalid through many edits, and each changes only its own parts.
		const count = backupArrayOf(this.#shared.doc, this.location.address).length;
		if (!text.startsWith(REVISION)) this.#transact(() => this.#keep([text]));
		else if (!error || (error.code === 'invalid' && count < MOST_BACKUPS)) {
			const { value } = this.#versions.resolve(this.#replica.trees).part;
			this.#transact(() => this.#keep([JSON.stringify(value)]));
		}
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
		yield this.#shared.copy?.loading;
		return this.#refresh();
	}

	/** A destroyed document is as after a logout, and holds nothing. */
	#refresh(): Text {
		const replica = this.#replica;
		replica.refresh(this.#shared.isDestroyed ? [] : undefined);
		return replica.isEmpty ? undefined : REVISION + replica.revision;
	}

	#refuseNewer(): void {
		const { trees, faults } = this.#replica;
		const newer = [...trees.keys()].find((version) => version > this.#versions.current);
		if (newer) throw new PersistError('newer_version', '', newer);
		for (const fault of faults) if (fault.code === 'newer_version') throw fault;
	}

	#dataOf(payload: Payload): unknown {
		return isSnapshot(payload) ? payload.value : dataOf(this.#codec, payload);
	}

	#plan(base: Payload, payload: Payload): Plan {
		const { identify, initial } = this.#versions;
		const plan = new Plan(createStamp(this.#shared.doc.clientID), identify);
		const { node, part, lacksInitial } = this.#versions.resolve(this.#replica.trees);
		if (lacksInitial && initial() !== undefined) {
			plan.edits.push({ kind: 'initial', path: [], value: initial() });
		}
		const [first, ...others] = initialsOf(node);
		for (const other of others) if (same(other.value, first.value)) plan.obsolete.add(other);

		// Only the edit is written, unless the whole value is due, as after a move from another storage.
		const hasNoValue = lacksInitial && node.isEmpty;
		const isWhole = hasNoValue || this.#context.known.due === 'store' || base instanceof Error;
		plan.write(node, part, [], isWhole ? part.value : this.#dataOf(base), this.#dataOf(payload));
		return plan;
	}

	#write(base: Payload, payload: Payload): void {
		this.#refuseNewer();
		const replica = this.#replica;
		const { edits, obsolete, stamp } = this.#plan(base, payload);
		const texts = edits.map((edit) => printOperation(edit, this.#versions.current, stamp));
		const expected = texts.length + obsolete.size + replica.faults.size;
		const revision = replica.revision + 1;
		this.#transact(() => {
			const deleted = replica.deleteWhere(
				(parsed) => parsed instanceof Error || obsolete.has(parsed as Operation)
			);
			const known = new Set([...obsolete].map(({ text }) => text as unknown));
			this.#keep(deleted.filter((item) => !known.has(item)));
			replica.push(texts);
		});
		// After a value that could not be used, or another's change in between, the variable is behind.
		const isBehind = replica.refresh() !== expected || !!this.#context.known.error;
		replica.revision = isBehind ? revision + 1 : revision;
		if (isBehind) queueMicrotask(() => this.#context.request('read'));
	}

	#clear(): void {
		this.#refuseNewer();
		this.#transact(() => this.#replica.deleteWhere(() => true));
	}

	#keep(items: unknown[]): void {
		if (items.length)
			backupArrayOf(this.#shared.doc, this.location.address).push(items.map(describe));
	}

	#transact(task: () => void): void {
		if (this.#shared.isDestroyed) throw Error('the document is destroyed');
		this.#shared.doc.transact(task, ORIGIN);
	}

	*#confirm(): Job {
		const confirmation = this.#shared.copy?.confirm();
		if (!confirmation) return;
		this.#isConfirming = true;
		try {
			yield limitWait(confirmation);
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
