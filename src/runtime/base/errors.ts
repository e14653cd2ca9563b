import { DEV } from 'esm-env';

const ADVICE = {
	read_failed: 'The variable works in memory, and the read is tried again.',
	write_failed: 'The change is kept in memory, and the write is tried again.',
	quota_exceeded: 'Store less, with `pick`, `omit` or compression, or move to IndexedDB.',
	unserializable: 'Leave that part out with `omit`, or choose a serializer that can store it.',
	unreadable: 'Check the serializer and the encryption key. The stored text is kept.',
	invalid: 'Correct the schema, or add a migration. The stored text is kept.',
	migration_failed: '`migrate` needs a working step for each version. The stored text is kept.',
	newer_version: 'Newer code stored the value, in that version. Reload the page to get that code.',
	merge_failed: 'Correct `merge` or `identify`. The built-in merge was used, and a backup is kept.',
	disabled: 'Nothing is stored while `enabled` gives false.'
};

export type Code = keyof typeof ADVICE;

/** Waiting does not help a value that cannot be serialized, or code that is too old. */
const FINAL: Code[] = ['unserializable', 'invalid', 'newer_version'];

export const isRetryable = (error: PersistError): boolean => !FINAL.includes(error.code);

/** A reason can quote stored text, which a visitor chooses. */
const LONGEST_REASON = 300;

function describe(cause: unknown): string {
	try {
		return String((cause as Error | undefined)?.message ?? cause).slice(0, LONGEST_REASON);
	} catch {
		return 'something was thrown that cannot be printed';
	}
}

/** A cause may know a better fix than its code does. */
const adviceFor = (code: Code, cause: unknown): string =>
	(cause as { persistAdvice?: string } | undefined)?.persistAdvice ?? ADVICE[code];

/** A failure to load or store a variable. It goes to `onError` and to the handle. */
export class PersistError extends Error {
	override name = 'PersistError';
	/** What kind of failure it is. */
	declare code: Code;
	/** The key of the variable. */
	declare key: string;

	constructor(code: Code, key: string, cause?: unknown) {
		const advice = DEV
			? `\n${adviceFor(code, cause)} See docs/errors.md in svelte-persist-rune.`
			: '';
		super(`${code} for "${key}": ${describe(cause)}${advice}`, { cause });
		this.code = code;
		this.key = key;
	}
}

/** Makes a `PersistError` of anything thrown. One that already has a code keeps it. */
export function toError(code: Code, key: string, thrown: unknown): PersistError {
	const error = thrown as PersistError | undefined;
	if (error?.name === 'PersistError') return new PersistError(error.code, key, error.cause);
	const isFull = error?.name === 'QuotaExceededError';
	return new PersistError(isFull ? 'quota_exceeded' : code, key, thrown);
}

/** The error of a variable that Svelte does not let us assign, and that cannot change in place. */
export function refuseReplacement(key: string): PersistError {
	const cause = Error('exported state or a constant cannot be replaced');
	if (DEV) {
		const persistAdvice =
			'Export an object that holds the value, or make it a class field. The stored text is kept.';
		Object.assign(cause, { persistAdvice });
	}
	return new PersistError('invalid', key, cause);
}

const logged = new Set<string>();

function logOnce(error: PersistError): void {
	const id = error.code + error.key;
	if (!logged.has(id)) console.error(error);
	logged.add(id);
}

/** Hands an error to `onError`. What that throws or rejects with is logged, and goes no further. */
export function report(
	error: PersistError,
	onError: (error: PersistError) => unknown = logOnce
): void {
	new Promise((resolve) => resolve(onError(error))).catch(console.error);
}

const warned = new Set<string>();

/** For development. Warnings with the same `topic` are given once. */
export function warnOnce(message: string, topic = message): void {
	if (warned.has(topic)) return;
	warned.add(topic);
	console.warn(`[svelte-persist-rune] ${message}`);
}
