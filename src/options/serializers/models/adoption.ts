// Gives plain objects the classes that they are meant to have.
import { idOf, pair } from '../../../runtime/value/compare.js';
import { restore } from '../../../runtime/value/restore.js';
import { isArray, isObject, isRecord, own, type Container } from '../../../runtime/value/shape.js';
import { ClassType } from './class-type.js';
import type { Converter } from './converter.js';
import { OBJECT } from './object-type.js';
import { TAG, tagOf } from './tags.js';

/** A plain value, with an instance wherever the example has one. In a list, the first item stands for more. */
export function adoptClasses(converter: Converter, value: unknown, example: unknown): unknown {
	if (isArray(value) && isArray(example)) {
		return value.map((item, at) => adoptClasses(converter, item, example[at] ?? example[0]));
	}
	if (!isObject(example)) return value;
	const type = converter.typeOf(example);
	const isInstance = type instanceof ClassType;
	if (type && !isInstance) return restore(value, example);
	if (!isRecord(value)) return value;
	const fields = Object.fromEntries(
		Object.entries(value).map(([key, part]) => [
			key,
			adoptClasses(converter, part, (example as Container)[key])
		])
	);
	return isInstance ? type.create(fields, (part) => part) : fields;
}

/**
 * A schema such as `z.object` answers an instance with a plain object, and a SvelteSet with a Set. This
 * gives the data of such a result the types of what it was made from, and the fields that it has dropped.
 */
export function keepTypes(converter: Converter, result: unknown, source: unknown): unknown {
	if (isArray(result) && isArray(source)) {
		const sources = pair(source, result, idOf);
		// A schema may have dropped the ids.
		const isInPlace = (item: unknown): boolean =>
			idOf(item) === undefined && result.length === source.length;
		return result.map((item, at) =>
			keepTypes(converter, item, source[sources[at] ?? (isInPlace(item) ? at : -1)])
		);
	}
	if (!isRecord(result) || !isRecord(source)) return result;
	const kept = Object.fromEntries(
		Object.entries(result).map(([key, part]) => [key, keepTypes(converter, part, own(source, key))])
	);
	const tag = tagOf(source);
	if (tag === `Svelte${tagOf(result)}`) return { ...kept, [TAG]: tag };
	const type = converter.typeNamed(tag);
	const isPlain = (tagOf(result) ?? OBJECT.name) === OBJECT.name;
	if (!isPlain || !(type instanceof ClassType)) return kept;
	for (const name of type.derived) delete kept[name];
	return { ...source, ...kept, [TAG]: tag };
}
