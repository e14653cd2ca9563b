import type { Form } from '../contracts/form.js';
import type { Location } from '../contracts/location.js';
import type { Options, Serializer, Storage } from '../contracts/options.js';
import type { Format, FormatSettings } from '../format/format.js';
import type { ConnectionSettings } from '../sync/connection.js';
import type { EntryStore } from '../sync/entry-store.js';
import type { EntrySettings } from '../sync/entry.js';
import type { Tracked, Tracker } from './tracking/tracker.js';

/**
 * The options with their defaults, and the steps that a declaration can need. Generated code passes
 * the smallest set-up that fits the call, so a bundle has no other step.
 */
export interface Setup extends FormatSettings, EntrySettings, ConnectionSettings {
	options: Options & Serializer & Storage;
	createTracker(variable: Tracked, form: Form, setup: Setup): Tracker;
	/** Without it, the value is one text under its key in `options`. */
	createStore?(location: Location, format: Format): EntryStore;
	/** Looks beneath the wrappers. */
	locate?(storage: Storage, key: string): Location;
	/** Calls `open` once the storage may be read. Without it, that is at once. */
	whenMounted?(open: () => void): void;
}
