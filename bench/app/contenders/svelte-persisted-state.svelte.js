import { persistedState, persistedStateAsync } from 'svelte-persisted-state';
import { fromCurrent } from '../current.js';

export const create = (key, initial) => fromCurrent(persistedState(key, initial));

export async function open() {
	const state = persistedStateAsync('rows', [], {
		indexedDB: { dbName: 'peer', storeName: 'state' }
	});
	await state.ready;

	/** It does not say when it has stored. */
	const stored = (edit) =>
		new Promise((resolve) => {
			const { put } = IDBObjectStore.prototype;
			IDBObjectStore.prototype.put = function (...given) {
				IDBObjectStore.prototype.put = put;
				this.transaction.addEventListener('complete', resolve);
				return put.apply(this, given);
			};
			edit();
		});
	return {
		rows: state.current,
		fill: (all) => stored(() => (state.current = all)),
		bump: (at) => stored(() => state.current[at].count++)
	};
}
