import { toError, type Code } from '../contracts/errors.js';
import { isThenable } from '../contracts/job.js';
import type { Options, Validation } from '../contracts/options.js';
import { copy } from '../value/copy.js';
import type { Projection } from '../value/projection.js';
import { restore } from './restore.js';

/** Calls code of the app. A promise is refused, and must not go on to reject unheard. */
export function settled<T>(result: T, what: string): Exclude<T, PromiseLike<unknown> | undefined> {
	if (isThenable(result)) {
		result.then(undefined, () => {});
		throw Error(`${what} gave a promise: it must be synchronous, and must not throw in a check`);
	}
	if (result === undefined) throw Error(`${what} is missing or gave no value`);
	return result as Exclude<T, PromiseLike<unknown> | undefined>;
}

function validate(schema: NonNullable<Options['schema']>, value: unknown): unknown {
	if (!('~standard' in schema)) return settled(schema(value), 'the schema');
	const result: Validation = settled(schema['~standard'].validate(value), 'the schema');
	const issue = result.issues?.[0];
	if (!issue) return settled(result.value, 'the schema');
	const path = issue.path?.map((part) => (part as { key?: PropertyKey }).key ?? part).join('.');
	throw Error(`${path || 'value'}: ${issue.message}`, { cause: result.issues });
}

/** Brings a parsed value of some version up to date, or throws the error of the step that fails. */
export type Upgrade = (value: unknown, version: number, initial: unknown) => unknown;

/** Migrate → defaults → validate. */
export function createUpgrade(options: Options, projection?: Projection): Upgrade {
	const { version = 0, migrate, mergeDefaults, schema } = options;
	return (parsed, storedVersion, initial) => {
		if (storedVersion === version && !schema && !mergeDefaults) return parsed;
		// The app's steps may change what they are given, and may return what the app holds elsewhere.
		let value = copy(parsed);
		let code: Code = 'migration_failed';
		try {
			for (let step = storedVersion + 1; step <= version; step++) {
				value = copy(settled(migrate?.[step]?.(value), `migrate[${step}]`));
			}
			code = 'invalid';
			value = restore(value, initial, mergeDefaults);
			if (!schema) return value;
			// The schema describes the whole value, so it gets the fields that are not stored as well.
			return copy(validate(schema, projection?.complete(value, initial) ?? value));
		} catch (error) {
			throw toError(code, '', error);
		}
	};
}
