// What built-in storages and serializers can do beyond their public methods.
import { besideEntry } from '../base/backups.js';
import type { Serializer, Storage } from '../base/options.js';
import { DEFAULT_STORAGE, NO_STORAGE } from '../base/storage.js';
import type { Backups, Limits, Location } from '../base/storage.js';
import type { AmbiguityRule } from '../core/ambiguous-text.js';
import type { Codec } from '../core/codec.js';
import type { Step } from '../core/variable.js';
import type { Store, StoreContext } from '../core/store.js';

/** The interface of a storage or wrapper that wants more than text. Every member is optional. */
export interface StorageExtension {
	/** The same in every bundle and tab that uses this storage. */
	name?: string;
	/** What the inspector calls it, if not by that name. */
	label?: string;
	/**
	 * Opens one entry in a way of its own, with the variable's initial value and options at hand.
	 * Without it, or without a result, the value is one text. With `from`, `codec` may be an old one.
	 */
	open?(location: Location, context: StoreContext, codec: Codec): Store | undefined;
	/** False for an entry that this page cannot see, such as a cookie of another path. */
	isVisible?(location: Location): boolean;
	/** The storage exists for each request, and so may be used on a server. */
	perRequest?: boolean;
	/** While a server renders a component, it can be read even without a request. */
	knowsRenderedPage?: boolean;
	limits?: Limits;
	backups?: Backups;
	/** Decodes a text that may be several records in one, each of which was encoded by itself. */
	decodeRecords?(text: string, decode: (text: string, part?: string) => string): string;
	/** For a wrapper. It gives nothing if `storage` has replaced one of the wrapper's methods. */
	locate?(storage: Storage, key: string): Location | undefined;
	/** Throws, for a storage on which `resetAll` would do more harm than a logout means to. */
	refuseResetAll?(): never;
	/** For a `switchStorage`, or a wrapper of one: the step that follows its changes. */
	switches?: Step;
}

export interface SerializerExtension {
	/** Default: the rule for JSON. */
	isAmbiguous?: AmbiguityRule;
	/** Under limits, throws for a short text on which the serializer's library would stall. */
	checkText?(text: string, limits: Limits): void;
	/** For a serializer that takes part in the set-up. It runs before all other steps. */
	adapt?: Step;
	/** Its `serialize`, if that makes sure by itself that its text opens. */
	checked?: Serializer['serialize'];
}

const host = globalThis as { __sveltePersistRuneExtensions?: WeakMap<object, object> };

/**
 * Extensions go by `storageRead` or `deserialize`, since apps spread and pick members, and that
 * function is what identifies the part. The map is global, since an app may hold two bundles.
 */
const extensions = (): WeakMap<object, object> =>
	(host.__sveltePersistRuneExtensions ??= new WeakMap());

/** Makes a built-in storage. It has every member, so that spreading it replaces another storage whole. */
export function extend(given: Storage, extension: StorageExtension): Storage {
	const storage = { ...NO_STORAGE, ...given };
	extensions().set(storage.storageRead, extension);
	for (const method of [storage.storageUpdate, storage.storageRemove]) {
		if (method) extensions().set(method, given);
	}
	return storage;
}

/** The built-in storage that a `storageUpdate` or a `storageRemove` belongs to. */
export const ownerOf = (method?: object): Storage | undefined =>
	method && (extensions().get(method) as Storage | undefined);

export const extensionOf = (storage: Storage): StorageExtension =>
	extensions().get(storage.storageRead) ??
	(storage.storageRead === DEFAULT_STORAGE.storageRead ? { name: 'localStorage' } : {});

export function extendSerializer(
	serializer: Serializer,
	extension: SerializerExtension
): Serializer {
	extensions().set(serializer.deserialize, extension);
	return serializer;
}

export const serializerExtensionOf = (serializer: Serializer): SerializerExtension =>
	extensions().get(serializer.deserialize) ?? {};

export function locate(storage: Storage, key: string): Location {
	const extension = extensionOf(storage);
	const identity = extension.name ?? storage.storageRead;
	return extension.locate?.(storage, key) ?? { storage, address: key, identity };
}

/** The extension of the storage beneath all wrappers. */
export const extensionBeneath = (storage: Storage, key: string): StorageExtension =>
	extensionOf(locate(storage, key).storage);

export const isVisible = (location: Location): boolean =>
	extensionOf(location.storage).isVisible?.(location) ?? true;

/** What the inspector and an exported file call a storage. */
export function labelOf(storage: Storage): string {
	const { label, name } = extensionOf(storage);
	return label ?? name ?? 'custom storage';
}

export const backupsOf = (storage: Storage): Backups => extensionOf(storage).backups ?? besideEntry;
