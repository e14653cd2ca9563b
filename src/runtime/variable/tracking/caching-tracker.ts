import { areEqual, type Revision } from '../../format/revision.js';
import { copy } from '../../value/copy.js';
import type { Snapshot } from '../../value/snapshot.js';
import { memo } from './memo.svelte.js';
import { WholeTracker } from './tracker.js';

/** Serializes once for each change, and copies what it is handed. */
export class CachingTracker extends WholeTracker {
	#cached: (() => Revision) | undefined;
	/** A change that only a recheck has found. It stands until the cache has moved on. */
	#found: { despite: Revision; revision: Revision } | undefined;

	override start(): void {
		this.#cached = memo(() => super.revision());
	}

	override revision(recheck?: boolean): Revision {
		if (!this.#cached) return super.revision();
		const cached = this.#cached();
		if (recheck && !cached.exact && !this.snapshot().plain) {
			const revision = super.revision();
			this.#found = areEqual(revision, cached) ? undefined : { despite: cached, revision };
		}
		return this.#found?.despite === cached ? this.#found.revision : cached;
	}

	override copy(initial: unknown): Snapshot {
		return super.copy(copy(initial));
	}
}
