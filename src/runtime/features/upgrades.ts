import { toError, type Code } from '../base/errors.js';
import { isThenable } from '../base/job.js';
import type { Options, Validation } from '../base/options.js';
import type { Step } from '../core/variable.js';
import { copy } from '../value/instances.js';
import { restore } from '../value/restore.js';
import { areAlike, type Container } from '../value/shape.js';
import { refusePromises, takeResult } from './app-results.js';

function validate(schema: NonNullable<Options['schema']>, value: unknown): unknown {
	if (!('~standard' in schema)) return schema(value);
	const result = schema['~standard'].validate(value);
	if (isThenable(result)) refusePromises([result], 'the schema');
	const { issues, value: valid } = result as Validation;
	const issue = issues?.[0];
	if (!issue) return valid;
	const path = issue.path?.map((part) => (part as { key?: PropertyKey }).key ?? part).join('.');
	throw Error(`${path || 'value'}: ${issue.message}`, { cause: issues });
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
export const upgrades: Step = ({ options, projection, rules, mapping }) => ({
	upgrade(parsed, storedVersion, initial) {
		const { version = 0, migrate, mergeDefaults, schema } = options;
		if (storedVersion === version && !schema && !mergeDefaults) return { value: parsed };
		const complete = (part: unknown): unknown => projection?.complete(part, initial) ?? part;
		function check(given: unknown, defaults: unknown, toWhole = (part: unknown) => part): unknown {
			const value = restore(given, defaults, { identify: rules?.identify, fills: mergeDefaults });
			// The schema describes the whole value, so it gets the fields that are not stored as well.
			return schema ? takeResult(validate(schema, toWhole(value)), 'the schema') : value;
		}
		// The app's steps may change what they are given.
		let value = copy(parsed);
		let code: Code = 'migration_failed';
		try {
			for (let step = storedVersion + 1; step <= version; step++) {
				value = takeResult(migrate?.[step]?.(value), `migrate[${step}]`);
			}
			code = 'invalid';
			if (mapping) value = mapping.whileLive(complete(value), initial, check);
			else value = check(value, initial, complete);
			return { value, lacksFields: hasMoreFields(projection?.overlay(value) ?? value, parsed) };
		} catch (error) {
			throw toError(code, '', error);
		}
	}
});
