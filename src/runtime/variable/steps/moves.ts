import { locate, traitsOf } from '../../contracts/location.js';
import { members } from '../../contracts/members.js';
import type { Source, Storage } from '../../contracts/options.js';
import { IN_BROWSER } from '../../contracts/side.js';
import { Format } from '../../format/format.js';
import { openStore, type EntryStore, type StoreOwner } from '../../sync/entry-store.js';
import { MovingStore } from '../../sync/moving-store.js';
import type { Setup, Step } from '../setup.js';

function openFormer(source: Source, setup: Setup, owner: StoreOwner): EntryStore {
	const { options } = setup;
	const parts = members(source);
	const { key = owner.key } = source;
	const storage = parts.storageRead ? (parts as Storage) : options;
	const { serialize = options.serialize, deserialize = options.deserialize } = parts;
	const format = new Format({
		...setup,
		options: { ...options, serialize, deserialize },
		limits: traitsOf(storage).limits
	});
	const formerKey = typeof key === 'function' ? key(owner.key) : key;
	return openStore(locate(storage, formerKey), owner, format);
}

/** For `from`. */
export const moves: Step = (setup) => {
	const sources = [setup.options.from ?? []].flat();
	if (!sources.length) return;
	return {
		createStore(owner) {
			const formers = sources
				.map((source) => openFormer(source, setup, owner))
				.filter(({ location }) => IN_BROWSER || traitsOf(location.storage).perRequest);
			return new MovingStore(setup.createStore!(owner), formers, owner);
		}
	};
};
