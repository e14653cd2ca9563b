import type { Job } from '../base/job.js';
import type { Text } from '../base/options.js';
import { put, type Location } from '../base/storage.js';
import type { Decoded, Payload } from '../core/codec.js';
import { extensionOf, isVisible, locate } from './extension.js';
import { TextStore, type Occasion, type Store, type StoreContext } from '../core/store.js';
import type { Step } from '../core/variable.js';

/** The store that a location's storage brings, or else one for text. */
export const openStore = (
	location: Location,
	context: StoreContext,
	codec = context.codec
): Store =>
	extensionOf(location.storage).open?.(location, context, codec) ??
	new (context.settings.Store ?? WrappedStore)(location, context, codec);

/** One text on any storage, beneath any wrappers. */
export class WrappedStore extends TextStore {
	override *update(change: (text: Text) => Text, occasion: Occasion): Job {
		const { storage, address } = this.location;
		if (storage.storageUpdate) return yield storage.storageUpdate(address, change);
		yield* super.update(change, occasion);
	}

	override decode(text: string): Decoded | undefined {
		return super.decode(this.unwrap(text));
	}

	override encode(payload: Payload, changedAt: number): Text {
		const text = super.encode(payload, changedAt);
		return text === undefined ? text : this.wrap(text);
	}

	override backUp(text: string): Job {
		const { storage, address } = this.location;
		return extensionOf(storage).backups?.keep(storage, address, text) ?? super.backUp(text);
	}

	/** What this page cannot see may hold a value. */
	takesInitial(): boolean {
		return isVisible(this.location);
	}

	protected override *writeText(held: Text, text: Text, occasion: Occasion): Job {
		const { location } = this;
		yield* super.writeText(held, text, occasion);
		// An entry that cannot be seen can still be removed.
		if (occasion.isReset && !isVisible(location)) yield put(location.storage, location.address);
	}

	protected wrap(text: string, part?: string): string {
		return this.location.wrap?.(text, part) ?? text;
	}

	protected unwrap(text: string, part?: string): string {
		if (typeof text !== 'string') throw Error('the entry holds something other than text');
		return this.location.unwrap?.(text, part) ?? text;
	}
}

/** For a wrapper, and for any storage but `localStorage`. */
export const locating: Step = () => ({
	createStore: (entry) => openStore(locate(entry.options, entry.key), entry)
});
