import { DEV } from 'esm-env';
import { untrack } from 'svelte';
import { PersistError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { isEnabled, waiting, type Task } from '../core/entry.js';
import type { Step, Variable } from '../core/variable.js';
import { QueuedEntry } from './queue.js';
import { Watcher } from './watcher.svelte.js';

/** An entry with `enabled`. While that is false, only a reset reaches the storage. */
export class GatedEntry extends QueuedEntry {
	/** True if it would follow the storage, were it allowed to. */
	#isOpen = false;

	override open(): void {
		this.#isOpen = true;
		if (isEnabled(this)) super.open();
	}

	/** A key that is left in the very tick in which `enabled` turns true was never allowed. */
	override close(reason?: 'key'): void {
		const isBarred = reason === 'key' && this.#isOpen && !this.isListening;
		this.#isOpen = false;
		if (isBarred && !this.known.isReset) this.abandon();
		else super.close();
	}

	/** To be called when `enabled` may have changed. */
	follow(): void {
		const isAllowed = isEnabled(this);
		if (!this.#isOpen || isAllowed === !!this.isListening) return;
		if (isAllowed) {
			this.listen();
			// A value that has gone from the storage in the meantime is no reason to lose the variable's.
			this.request(this.known.isUnread ? 'read' : 'confirm', 'save');
		} else {
			this.stopListening();
			waiting.delete(this);
		}
		this.holder.onEvent?.('status');
	}

	override onEdit(): void {
		if (isEnabled(this)) super.onEdit();
		else this.holder.onEvent?.('status');
	}

	protected override *sync(tasks: Task[], isStale?: () => boolean): Job<PersistError | undefined> {
		let error: PersistError | undefined;
		if (isEnabled(this)) error = yield* super.sync(tasks, isStale);
		else if (this.known.isReset) error = yield* super.sync(['save']);
		if (error || isEnabled(this) || !tasks.includes('confirm')) return error;
		return new PersistError('disabled', this.key, '`enabled` gives false');
	}
}

/** For `enabled`. A function that throws allows nothing. */
export const consent: Step = ({ options, followers = [] }) => {
	if (!options.enabled) return;
	function ask(onFailure?: (error: unknown) => void): boolean {
		try {
			// The promise of an `async` function is no consent.
			const answer: unknown = options.enabled!();
			if (answer instanceof Promise) throw TypeError('`enabled` must not be asynchronous');
			return !!answer;
		} catch (error) {
			onFailure?.(error);
			return false;
		}
	}

	const watcher = new Watcher<Variable>(({ entry }) => {
		ask((error) => {
			if (DEV) console.warn(`[svelte-persist-rune] \`enabled\` of "${entry.key}" threw.`, error);
		});
		untrack(() => (entry as GatedEntry).follow());
	});
	return { isEnabled: () => ask(), Entry: GatedEntry, followers: [...followers, watcher] };
};
