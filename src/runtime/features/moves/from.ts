import { IN_BROWSER } from '../../base/environment.js';
import type { Serializer, Source, Storage } from '../../base/options.js';
import { members } from '../../base/storage.js';
import { extensionOf, locate } from '../extension.js';
import type { Store, StoreContext } from '../../core/store.js';
import type { Setup, Step } from '../../core/variable.js';
import { createCodec } from '../options-codec.js';
import { openStore } from '../wrapped-store.js';
import { MovingStore } from './moving-store.js';

function openSource(source: Source, context: StoreContext): Store {
	const options = context.options as Serializer & Storage;
	const parts = members(source);
	const { key = context.key } = source;
	const storage = parts.storageRead ? (parts as Storage) : options;
	const { serialize = options.serialize, deserialize = options.deserialize } = parts;
	const codec = createCodec(context.settings as Setup, { ...storage, serialize, deserialize });
	const oldKey = typeof key === 'function' ? key(context.key) : key;
	return openStore(locate(storage, oldKey), context, codec);
}

/** For `from`. */
export const moves: Step = (setup) => {
	const sources = [setup.options.from ?? []].flat();
	if (!sources.length) return;
	return {
		createStore(entry) {
			const stores = sources
				.map((source) => openSource(source, entry))
				.filter(({ location }) => IN_BROWSER || extensionOf(location.storage).perRequest);
			return new MovingStore(setup.createStore!(entry), stores, entry);
		}
	};
};
