import type { FormatSettings } from '../../format/format.js';
import { diff, patch } from '../../value/change.js';
import type { Identify } from '../../value/compare.js';
import type { Snapshot } from '../../value/snapshot.js';
import { CachingTracker } from './caching-tracker.js';
import type { Tracked } from './tracker.js';

/** For `$persist.raw`. No object is ever changed: those on the path of a change are replaced. */
export class RawTracker extends CachingTracker {
	readonly #identify: Identify | undefined;

	constructor(variable: Tracked, settings: FormatSettings, identify?: Identify) {
		super(variable, settings);
		this.#identify = identify;
	}

	override update({ value }: Snapshot): unknown {
		const live = this.variable.read();
		const change = diff(live, value, this.#identify);
		return change ? patch(live, change) : live;
	}
}
