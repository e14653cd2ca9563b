import { PersistError } from '../contracts/errors.js';
import type { Job } from '../contracts/job.js';
import { Connection } from './connection.js';
import type { Task } from './scheduler.js';
import { settledOf } from './state.js';

/** A connection with `enabled`. While that is false, only a reset reaches the storage. */
export class GatedConnection extends Connection {
	/** Whether it would follow the storage, if it were allowed to. */
	#isOpen = false;

	override get ready(): boolean {
		return !this.entry.isEnabled() || super.ready;
	}

	override open(): void {
		this.#isOpen = true;
		if (this.entry.isEnabled()) super.open();
	}

	/** A key that is left in the very tick in which `enabled` turns true was never allowed. */
	override close(reason?: 'key'): void {
		const isBarred = reason === 'key' && this.#isOpen && !this.isListening;
		this.#isOpen = false;
		if (isBarred && !this.#isResetting()) this.abandon();
		else super.close();
	}

	/** To be called when `enabled` may have changed. */
	follow(): void {
		const isEnabled = this.entry.isEnabled();
		if (!this.#isOpen || isEnabled === this.isListening) return;
		if (isEnabled) {
			this.listen();
			// A value that has gone from the storage in the meantime is no reason to lose the variable's.
			this.request(this.entry.state.kind === 'unread' ? 'read' : 'confirm', 'save');
		} else {
			this.stopListening();
			this.hold(false);
		}
		this.onStatus();
	}

	override noticeEdit(): void {
		if (this.entry.isEnabled()) super.noticeEdit();
		else this.onStatus();
	}

	override *serve(tasks: Task[], isOvertaken?: () => boolean): Job<PersistError | undefined> {
		let error: PersistError | undefined;
		if (this.entry.isEnabled()) error = yield* super.serve(tasks, isOvertaken);
		else if (this.#isResetting()) error = yield* super.serve(['save']);
		if (error || this.entry.isEnabled() || !tasks.includes('confirm')) return error;
		return new PersistError('disabled', this.entry.key, '`enabled` gives false');
	}

	#isResetting(): boolean {
		return settledOf(this.entry.state).kind === 'resetting';
	}
}
