import { IN_BROWSER } from '../base/environment.js';
import { idOf, pair, same, type Identify } from './compare.js';
import { copy } from './instances.js';
import { define, isArray, isCollection, isObject, isPlainData, isRecord } from './shape.js';
import { MAX_DEPTH, shallowCopy, type Collection, type Container } from './shape.js';

export interface RestoreRules {
	identify?: Identify;
	/** Also add the fields that the value lacks. */
	fills?: boolean;
	/** `initial` is another item, which lends its types and nothing of its own. */
	typesOnly?: boolean;
}

/**
 * Gives a parsed value what text cannot hold, after the example of `initial`: dates, reactive
 * collections, accessors and methods. No argument is changed, and a value that needs nothing is
 * returned as it is.
 */
export function restore(
	value: unknown,
	initial: unknown,
	rules: RestoreRules = {},
	depth = 0
): unknown {
	if (!isObject(initial) || depth > MAX_DEPTH) return value;
	if (isArray(value) && isArray(initial)) return restoreItems(value, initial, rules, depth + 1);
	if (isRecord(value) && isRecord(initial)) return restoreFields(value, initial, rules, depth + 1);
	if (initial instanceof Date) return restoreDate(value, initial);
	if (isCollection(initial) && value) return restoreCollection(value, initial);
	return value;
}

/** An item follows the one of `initial` that it continues. That is no default to fill from. */
function restoreItems(
	list: unknown[],
	examples: unknown[],
	{ identify = idOf, typesOnly }: RestoreRules,
	depth: number
): unknown[] {
	if (isPlainData(examples)) return list;
	const sources = pair(examples, list, identify);
	const items = list.map((item, at) => {
		const source = sources[at];
		const rules = { identify, typesOnly: typesOnly || source === undefined };
		return restore(item, examples[source ?? 0], rules, depth);
	});
	return items.every((item, at) => Object.is(item, list[at])) ? list : items;
}

function restoreFields(
	record: Container,
	initial: Container,
	rules: RestoreRules,
	depth: number
): Container {
	let result = record;
	function writable(): Container {
		if (result === record) result = shallowCopy(record);
		return result;
	}
	const accessors: string[] = [];

	for (const key of Reflect.ownKeys(initial) as string[]) {
		const property = Object.getOwnPropertyDescriptor(initial, key)!;
		const isStored = Object.hasOwn(record, key);
		const isData = 'value' in property;
		if (rules.typesOnly && !(isData && isStored)) continue;
		if (!isData) {
			Object.defineProperty(writable(), key, { ...property, configurable: true });
			if (isStored && property.set) accessors.push(key);
		} else if (isStored) {
			const part = restore(record[key], initial[key], rules, depth);
			if (!Object.is(part, record[key])) define(writable(), key, part);
		} else if (rules.fills || typeof initial[key] === 'function') {
			define(writable(), key, copy(initial[key]));
		}
	}

	// A setter may keep its value outside the object. On a server, other visitors could see that place.
	for (const key of IN_BROWSER ? accessors : []) {
		if (!same(result[key], record[key])) result[key] = record[key];
	}
	return result;
}

function restoreDate(value: unknown, initial: Date): unknown {
	const Class = initial.constructor as DateConstructor;
	if (value instanceof Date) return value instanceof Class ? value : new Class(+value);
	const wasDate =
		typeof value === 'string'
			? new Date(value).toJSON() === value
			: typeof value === 'number' && Class !== Date;
	return wasDate ? new Class(value as string) : value;
}

const isPair = (item: unknown): boolean => isArray(item) && item.length === 2;

function restoreCollection(value: unknown, initial: Collection): unknown {
	const Class = initial.constructor as new () => Collection;
	if (value instanceof Class) return value;
	const Kind = initial instanceof Map ? Map : Set;
	// JSON stores a collection as a list. Earlier releases stored `{}`, which must not reach code that expects a collection.
	if (same(value, {})) return new Class();
	const isListed = isArray(value) && (Kind === Set || value.every(isPair));
	const stored = isListed ? new (Kind as new (items: unknown) => Collection)(value) : value;
	if (Class === Kind) return stored;
	if (!(stored instanceof Kind))
		throw Error(`the stored value has no ${Kind.name} where initial has one`);

	const collection = new Class();
	(stored as Collection).forEach((part, key) => {
		if (collection instanceof Map) collection.set(key, part);
		else collection.add(part);
	});
	return collection;
}
