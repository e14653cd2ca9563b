import type { PersistError } from '../contracts/errors.js';
import { run, type Job } from '../contracts/job.js';

export type Task =
	/** Take in what the storage holds. */
	| 'read'
	/** Read, and decode even text that is known, since time has passed. */
	| 'expire'
	/** Write if there is something to write. */
	| 'save'
	/** Save, and make sure that the storage still holds the value. */
	| 'confirm'
	/** Do again what has failed. */
	| 'retry'
	/** Nothing, but after the work that is under way. */
	| 'wait';

/** The failure of a request, if it had one. */
export type Outcome = PersistError | undefined | Promise<PersistError | undefined>;

/** What a scheduler runs. */
export interface Worker {
	/** `isOvertaken` says whether a read that has just ended is to be dropped. */
	serve(tasks: Task[], isOvertaken?: () => boolean): Job<PersistError | undefined>;
}

/** Decides when the tasks of one connection run. */
export interface Scheduler {
	request(tasks: Task[]): Outcome;
	/** Says whether the write of an edit is put off. If so, the scheduler will ask for it. */
	postpone?(): boolean;
}

/** For a synchronous storage without delays. */
export const atOnce = (worker: Worker): Scheduler => ({
	request: (tasks) => run(worker.serve(tasks))
});
