import { report, toError } from '../contracts/errors.js';
import { identityOf } from '../contracts/location.js';
import type { Options } from '../contracts/options.js';
import { onPage } from '../platform/page.js';
import type { Entry } from './entry.js';
import type { Task } from './scheduler.js';
import { onWrite } from './siblings.js';

export interface Requestable {
	readonly entry: Entry;
	request(...tasks: Task[]): unknown;
}

const collected = new FinalizationRegistry<() => void>((stop) => stop());

/** A callback for a timer or a listener, which does not keep the variable alive. */
export const requester =
	(target: WeakRef<Requestable>, ...tasks: Task[]) =>
	(): void =>
		void target.deref()?.request(...tasks);

/**
 * Follows the page, the storage and the entry's other declarations, until the returned function is
 * called or the target is collected. No closure in here may hold the target or the options.
 */
export function listen(self: WeakRef<Requestable>, { sync = true, onError }: Options): () => void {
	const target = self.deref()!;
	const { key, store } = target.entry;
	const { storage, address } = store.location;
	const read = requester(self, 'read');
	const stops = [
		onWrite(address, (write) => {
			const own = self.deref()?.entry.store.location.storage;
			if (own && write.writer !== self && write.storage === identityOf(own)) read();
		}),
		onPage((event) => {
			const tasks: Task[] = sync && event === 'waking' ? ['read', 'save'] : ['save'];
			self.deref()?.entry.local.current(true);
			self.deref()?.request(...tasks);
		})
	];
	try {
		if (sync && storage.storageSubscribe) stops.push(storage.storageSubscribe(address, read));
	} catch (error) {
		report(toError('read_failed', key, error), onError);
	}
	const stop = (): void => stops.splice(0).forEach((each) => each());
	collected.register(target, stop);
	return stop;
}
