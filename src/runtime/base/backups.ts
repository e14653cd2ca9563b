import type { Job } from './job.js';
import type { Storage } from './options.js';
import { present, put, type Backups } from './storage.js';

export const backupKeys = (address: string): string[] =>
	[1, 2, 3].map((slot) => `${address}.backup-${slot}`);

/** Takes the first free key. When all are taken, the last one is overwritten. */
export function* keepBeside(storage: Storage, address: string, text: string): Job {
	const keys = backupKeys(address);
	for (const key of keys) {
		const held = present(yield storage.storageRead(key));
		if (held === text) return;
		if (held === undefined || key === keys.at(-1)) return yield put(storage, key, text);
	}
}

/** Backups under three further keys of the entry's storage. */
export const besideEntry: Backups = {
	keep: keepBeside,

	places: (storage, key) => backupKeys(key).map((address) => ({ storage, address })),

	*drop(storage, address): Job {
		for (const key of backupKeys(address)) {
			if (present(yield storage.storageRead(key)) !== undefined) yield put(storage, key);
		}
	}
};
