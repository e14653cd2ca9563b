import { run, type Job } from '../base/job.js';
import type { Storage } from '../base/options.js';
import { ABSENT } from '../base/storage.js';
import { ownerOf } from './extension.js';

/**
 * An app's storage that is spread over a built-in one may lack members, and so get those of the other.
 * They must not take its writes elsewhere.
 */
export function withoutLeftovers<T extends Storage>(storage: T): T {
	function replacedOwnerOf(method?: object): Storage | undefined {
		const owner = ownerOf(method);
		const isInUse =
			owner?.storageRead === storage.storageRead || owner?.storageWrite === storage.storageWrite;
		return isInUse ? undefined : owner;
	}
	/** The app's methods may only wrap the built-in ones. That shows if their write arrives there. */
	function* remove(owner: Storage, key: string): Job {
		yield storage.storageWrite(key, ABSENT);
		if ((yield owner.storageRead(key)) === ABSENT) yield owner.storageRemove!(key);
	}

	let result = storage;
	if (replacedOwnerOf(storage.storageUpdate)) result = { ...result, storageUpdate: undefined };
	const owner = replacedOwnerOf(storage.storageRemove);
	return owner ? { ...result, storageRemove: (key: string) => run(remove(owner, key)) } : result;
}
