import { toError, type Code } from '../base/errors.js';
import { isThenable } from '../base/job.js';
import type { Options, Validation } from '../base/options.js';
import type { Step } from '../core/variable.js';
import { copy } from '../value/instances.js';
import { restore } from '../value/restore.js';
import { areAlike, type Container } from '../value/shape.js';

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

/** True if `value` has a field, at any depth, that `stored` lacks. */
const hasMoreFields = (value: unknown, stored: unknown): boolean =>
	areAlike(value, stored) &&
	Object.entries(value as Container).some(([key, part]) =>
		Object.hasOwn(stored as Container, key)
			? hasMoreFields(part, (stored as Container)[key])
			: part !== undefined && typeof part !== 'function'
	);

/** For `version`, `migrate`, `mergeDefaults` and `schema`, which apply in that order. */
export const upgrades: Step = ({ options, projection, rules }) => ({
	upgrade(parsed, storedVersion, initial) {
		const { version = 0, migrate, mergeDefaults, schema } = options;
		if (storedVersion === version && !schema && !mergeDefaults) return { value: parsed };
		// The app's steps may change what they are given, and may return what the app holds elsewhere.
		let value = copy(parsed);
		let code: Code = 'migration_failed';
		try {
			for (let step = storedVersion + 1; step <= version; step++) {
				value = copy(settled(migrate?.[step]?.(value), `migrate[${step}]`));
			}
			code = 'invalid';
			value = restore(value, initial, { identify: rules?.identify, fills: mergeDefaults });
			// The schema describes the whole value, so it gets the fields that are not stored as well.
			if (schema) value = copy(validate(schema, projection?.complete(value, initial) ?? value));
			return { value, lacksFields: hasMoreFields(projection?.overlay(value) ?? value, parsed) };
		} catch (error) {
			throw toError(code, '', error);
		}
	}
});
