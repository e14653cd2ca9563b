import { Format, type FormatSettings } from '../../format/format.js';
import type { Revision } from '../../format/revision.js';
import { same } from '../../value/compare.js';
import { isPlainLeaf, type Snapshot } from '../../value/snapshot.js';

/** The variable, as its tracker sees it. */
export interface Tracked {
	read(): unknown;
	/** Whether the root object is to live on, because the app may hold it. */
	keepsRoot: boolean;
	/** Whether the variable can be given another root at all. */
	assignable: boolean;
	/** Something may have changed that no effect has heard of. */
	notice(): void;
}

/** Goes between the live value of a variable and snapshots of it. */
export interface Tracker {
	readonly format: Format;
	/** From now on it may keep caches. It is called outside any effect. */
	start(): void;
	/** Reading it subscribes to all that would be stored. */
	revision(recheck?: boolean): Revision;
	snapshot(): Snapshot;
	/** A snapshot of an initial value that shares nothing with it. */
	copy(initial: unknown): Snapshot;
	/** The live value for a new variable. With `growing`, a large value may be about to follow. */
	create(snapshot: Snapshot, growing: boolean): unknown;
	/** Follows a value with as few changes as it can. Gives the root, or what must take its place. */
	update(snapshot: Snapshot): unknown;
	/** As `update`, for an unrelated value: no object beneath the root lives on. */
	replace(snapshot: Snapshot, growing: boolean): unknown;
}

/** Takes the value as a whole, each time. It is enough where that is a primitive. */
export class WholeTracker implements Tracker {
	readonly format: Format;
	protected readonly variable: Tracked;

	constructor(variable: Tracked, settings: FormatSettings, printJson?: (value: unknown) => string) {
		this.variable = variable;
		this.format = new Format(settings, printJson);
	}

	start(): void {}

	revision(): Revision {
		return this.format.capture(this.snapshot());
	}

	snapshot(): Snapshot {
		const value = this.variable.read();
		return { value, plain: isPlainLeaf(value) };
	}

	copy(value: unknown): Snapshot {
		return { value, plain: isPlainLeaf(value) };
	}

	create({ value }: Snapshot, _growing: boolean): unknown {
		return value;
	}

	update({ value }: Snapshot): unknown {
		const live = this.variable.read();
		return same(live, value) ? live : value;
	}

	replace(snapshot: Snapshot, growing: boolean): unknown {
		return this.create(snapshot, growing);
	}
}
