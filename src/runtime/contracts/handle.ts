import type { PersistError } from './errors.js';

/** The status and the controls of a persisted variable, from `$persist.of(variable)`. */
export interface PersistHandle<T = unknown> {
	/** The current key. Reactive. */
	readonly key: string;
	/** Whether the first read has ended. Reactive. */
	readonly ready: boolean;
	/** Whether a change is not stored yet. Reactive. */
	readonly pending: boolean;
	/** The last failure, until the next success. Reactive. */
	readonly error: PersistError | undefined;
	/** Resolves when `ready` is true, also after a failed read. */
	readonly loaded: Promise<void>;
	/** Stores now. Resolves when the value is stored, and rejects with the `PersistError` if not. */
	flush(): Promise<void>;
	/** Goes back to `initial`, and removes the entry and its backups. */
	reset(): Promise<void>;
	/** Reads the storage again. */
	reload(): Promise<void>;
	/** Carries the variable's type. It has no value at run time. */
	readonly '~type'?: T;
}
