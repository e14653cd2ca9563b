import { DEV } from 'esm-env';
import type * as Y from 'yjs';
import { warnOnce } from '../runtime/base/errors.js';
import '../runtime/base/missing-plugin.js';
import type { Options, PersistentRunesStorage } from '../runtime/base/options.js';
import type { Backups, Location } from '../runtime/base/storage.js';
import { JsonSerializer } from '../runtime/core/codec.js';
import { extend } from '../runtime/features/extension.js';
import { LocalCopy, type Persistence } from './local-copy.js';
import { arrayOf, backupArrayOf, ORIGIN } from './replica.js';
import { YjsStore, type Shared } from './yjs-store.js';

export { readYjs } from './read.js';

function refuse(what: string): never {
	throw new TypeError(`[svelte-persist-rune] fromYjs ${what}. See docs/devices.md.`);
}

const refuseText = (): never =>
	refuse('merges values part by part, so no serializer or wrapper may turn them into one text');

function checkOptions({ wrap, storage }: Location, options: Options, key: string): void {
	const { serialize, deserialize } = JsonSerializer;
	const isJson = options.serialize === serialize && options.deserialize === deserialize;
	if (wrap || !isJson || storage.storageWrite !== refuseText) refuseText();
	if (options.ttl) refuse('takes no `ttl`, since devices do not share a clock');
	if (DEV && options.merge) {
		warnOnce(`"${key}": \`merge\` applies to unsaved edits only. Saved ones merge part by part.`);
	}
}

function subscribe({ doc, copy }: Shared, key: string, notify: () => void): () => void {
	const array = arrayOf(doc, key);
	let isDue = false;
	// Updates come in bursts, and one read serves them all.
	function onChange(_: unknown, transaction?: Y.Transaction): void {
		if (isDue || transaction?.origin === ORIGIN) return;
		isDue = true;
		queueMicrotask(() => {
			isDue = false;
			notify();
		});
	}
	const onLoss = (): void => onChange(undefined);
	array.observe(onChange);
	doc.on('destroy', onLoss);
	copy?.listeners.add(onLoss);
	return () => {
		array.unobserve(onChange);
		doc.off('destroy', onLoss);
		copy?.listeners.delete(onLoss);
	};
}

/** The store keeps them, in an array of their own. */
const backupsIn = ({ doc }: Shared): Backups => ({
	keep: refuseText,
	places: () => [],
	*drop(_, key) {
		const array = backupArrayOf(doc, key);
		if (array.length) yield doc.transact(() => array.delete(0, array.length), ORIGIN);
	}
});

function create(shared: Shared): PersistentRunesStorage {
	shared.doc.on('destroy', () => (shared.isDestroyed = true));
	return extend(
		{
			// Each document has a function of its own here, by which it is told from others.
			storageRead: () => refuseText(),
			storageWrite: refuseText,
			storageSubscribe: (key, notify) => subscribe(shared, key, notify)
		},
		{
			label: 'Yjs',
			backups: backupsIn(shared),
			open(location, context, codec) {
				// An old place, which `from` names, has a serializer of its own.
				const options = codec === context.codec ? context.options : JsonSerializer;
				checkOptions(location, options, context.key);
				return new YjsStore(location, context, codec, shared);
			},
			refuseResetAll: () =>
				refuse(
					'takes no resetAll, which would erase the data on every device and on the server. To log ' +
						'out, destroy the provider, call `persistence.clearData()`, and destroy the document'
				)
		}
	);
}

/** By the local copy, or by the document if it has none. */
const storages = new WeakMap<object, PersistentRunesStorage>();

/**
 * A storage in a Yjs document. Edits from all devices merge, also those made offline.
 *
 * ```js
 * let todos = $persist([], 'todos', fromYjs(doc, { persistence }));
 * ```
 *
 * @param doc The app connects it with any provider.
 * @param options.persistence The document's `IndexeddbPersistence`. With it, `ready` waits for the local
 * copy, and `flush()` resolves when that has the edit.
 */
export function fromYjs(
	doc: Y.Doc,
	{ persistence }: { persistence?: Persistence } = {}
): PersistentRunesStorage {
	if (typeof doc?.getArray !== 'function') refuse('needs a `Y.Doc`');
	if (persistence && (!persistence.whenSynced || persistence.doc !== doc)) {
		refuse('needs the `IndexeddbPersistence` of the same document as its `persistence`');
	}
	const owner = persistence ?? doc;
	if (!storages.has(owner)) {
		const copy = persistence && new LocalCopy(persistence);
		storages.set(owner, create({ doc, copy, isDestroyed: doc.isDestroyed }));
	}
	return storages.get(owner)!;
}
