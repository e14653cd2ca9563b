import type { Job } from '../contracts/job.js';
import { present, put, traitsOf, type Backups } from '../contracts/location.js';
import type { Storage } from '../contracts/options.js';

export const backupKeys = (address: string): string[] =>
	[1, 2, 3].map((slot) => `${address}.backup-${slot}`);

/** Backups under three further keys of the entry's storage. */
export const besideEntry: Backups = {
	/** Takes the first free key. When all are taken, the last one makes way. */
	*keep(storage, address, text): Job {
		const keys = backupKeys(address);
		for (const key of keys) {
			const held = present(yield storage.storageRead(key));
			if (held === text) return;
			if (held === undefined || key === keys.at(-1)) return yield put(storage, key, text);
		}
	},

	places: (storage, key) => backupKeys(key).map((address) => ({ storage, address })),

	*drop(storage, address): Job {
		for (const key of backupKeys(address)) {
			if (present(yield storage.storageRead(key)) !== undefined) yield put(storage, key);
		}
	}
};

export const backupsOf = (storage: Storage): Backups => traitsOf(storage).backups ?? besideEntry;
