import type { FormatSettings } from '../../format/format.js';
import { createJsonPrinter } from '../../format/json-printer.js';
import type { Revision } from '../../format/revision.js';
import { diff, patch } from '../../value/change.js';
import { idOf, type Identify } from '../../value/compare.js';
import { copy } from '../../value/copy.js';
import { isObject } from '../../value/shape.js';
import { snapshotOf, type Snapshot } from '../../value/snapshot.js';
import { CachingTracker } from './caching-tracker.js';
import { Editor } from './editor.js';
import { revive, type Making } from './ownership.js';
import { Level } from './snapshots.js';
import type { Tracked } from './tracker.js';
import { announceTouches } from './untouched.svelte.js';

/** Follows a value part by part, so that the work for an edit goes with the size of the edit. */
export class DeepTracker extends CachingTracker {
	readonly #identify: Identify;
	/** Until `start`, a derived could come to belong to a component, so none is kept. */
	#root: Level | undefined;

	constructor(variable: Tracked, settings: FormatSettings, identify = idOf) {
		super(variable, settings, createJsonPrinter());
		this.#identify = identify;
	}

	override start(): void {
		this.#root = new Level();
		super.start();
	}

	override revision(recheck?: boolean): Revision {
		announceTouches();
		return super.revision(recheck);
	}

	override snapshot(): Snapshot {
		announceTouches();
		const live = this.variable.read();
		if (!isObject(live)) return super.snapshot();
		return (this.#root ?? new Level()).snapshot(live, this.variable, undefined);
	}

	override copy(initial: unknown): Snapshot {
		return snapshotOf(copy(initial));
	}

	override create(snapshot: Snapshot, growing: boolean): unknown {
		const place = { parent: this.variable, key: undefined };
		return revive(snapshot.value, place, this.#making(snapshot, growing));
	}

	override update(snapshot: Snapshot): unknown {
		const live = this.variable.read();
		const from = this.snapshot();
		const change = diff(from.value, snapshot.value, this.#identify);
		if (!change) return live;
		const making = this.#making(snapshot, false);
		const root = new Editor(making, this.#identify).applyToRoot(live, change);
		if (root !== live) return root;

		// The same value as the snapshot's, but quick to compare: it shares all that has not changed.
		const wanted = from.plain && snapshot.plain ? patch(from.value, change) : snapshot.value;
		// An object in two places has changed in both. Where that was wrong, a copy takes its place.
		const rest = diff(this.snapshot().value, wanted, this.#identify);
		return rest ? new Editor(making).applyToRoot(live, rest) : live;
	}

	override replace(snapshot: Snapshot, growing: boolean): unknown {
		const editor = new Editor(this.#making(snapshot, growing));
		return editor.applyToRoot(this.variable.read(), { op: 'set', value: snapshot.value });
	}

	#making({ value, plain }: Snapshot, growing: boolean): Making {
		return { variable: this.variable, plain: plain || snapshotOf(value).plain, growing };
	}
}
