import type { Text } from '../base/options.js';
import { printJson } from '../core/codec.js';
import { isCollection, isObject } from '../value/shape.js';

const toList = (_: string, part: unknown): unknown => (isCollection(part) ? [...part] : part);

const hasCollection = (value: unknown): boolean =>
	isObject(value) &&
	!('toJSON' in value) &&
	(isCollection(value) || Object.values(value).some(hasCollection));

/** JSON in which a Map or a Set is a list, and not `{}`. */
export function printCollections(value: unknown): Text {
	const text = printJson(value);
	if (!text?.includes('{}') || !hasCollection(value)) return text;
	// It is printed once more, so that the depth of the members is checked too.
	return printJson(JSON.parse(JSON.stringify(value, toList)));
}
