import type { Revision } from '../format/revision.js';
import type { Local } from '../sync/entry.js';
import type { Snapshot } from '../value/snapshot.js';
import type { Tracker } from './tracking/tracker.js';

/**
 * A value that no variable holds: one that is being loaded, or that of a former key, which may still
 * have to be saved.
 */
export class Detached implements Local {
	snapshot: Snapshot;
	readonly #tracker: Tracker;
	readonly #initial: unknown;
	#revision: Revision | undefined;

	constructor(tracker: Tracker, initial: unknown, revision?: Revision) {
		this.snapshot = tracker.copy(initial);
		this.#tracker = tracker;
		this.#initial = initial;
		this.#revision = revision;
	}

	current(): Revision {
		return (this.#revision ??= this.#tracker.format.capture(this.snapshot));
	}

	take(snapshot: Snapshot): void {
		this.snapshot = snapshot;
		this.#revision = undefined;
	}

	initial(): unknown {
		return this.#initial;
	}

	restart(initial: unknown): void {
		this.take(this.#tracker.copy(initial));
	}
}
