// Some libraries write a text for a value that they cannot give back.
import type { PersistentRunesSerializer } from '../../runtime/base/options.js';
import { extendSerializer, type SerializerExtension } from '../../runtime/features/extension.js';
import { same } from '../../runtime/value/compare.js';
import { isArray, isCollection, isObject, isRecord, own } from '../../runtime/value/shape.js';

/** The built-in class of an object, also for a subclass, or the type of a primitive. */
const kindOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

/** As in JSON, no one expects these to be stored. */
const isNoData = (value: unknown): boolean =>
	value === undefined || typeof value === 'function' || typeof value === 'symbol';

/** The items of binary data, as numbers. */
function itemsOf(value: object): ArrayLike<unknown> | undefined {
	if (value instanceof ArrayBuffer) return new Uint8Array(value);
	if (value instanceof DataView)
		return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
	if (ArrayBuffer.isView(value)) return value as Uint8Array;
}

/** The first accessor pair, as of a `$state` field, whose value the parsed instance does not have. */
function findLostState(
	value: object,
	parsed: object,
	prototype: object | null
): string | undefined {
	if (!prototype || prototype === Object.prototype) return;
	for (const [name, { get, set }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
		try {
			if (get && set && !same(get.call(value), get.call(parsed))) return name;
		} catch {
			// The library has made the instance without its private fields.
			return name;
		}
	}
	return findLostState(value, parsed, Object.getPrototypeOf(prototype));
}

/** Throws for the first part of `value` that `parsed` does not hold. */
function compare(value: unknown, parsed: unknown, path: string, seen: Set<unknown>): void {
	function demand(condition: boolean): void {
		if (!condition) throw Error(`the serializer would not give back the ${kind} at ${path}`);
	}
	const kind = kindOf(value);
	if (isNoData(value) || seen.has(value)) return;
	if (isObject(value)) seen.add(value);
	// What becomes of the app's own classes is the app's choice. Development warns of a loss.
	const isAppsOwn = kind === 'Object' && (!isRecord(value) || typeof value.toJSON === 'function');
	if (!isAppsOwn) demand(kindOf(parsed) === kind && typeof parsed === typeof value);
	if (!isObject(value)) return;

	if (isAppsOwn && isObject(parsed) && parsed.constructor === value.constructor) {
		const lost = findLostState(value, parsed, Object.getPrototypeOf(value));
		if (lost) {
			throw Error(
				`the serializer would not give back ${path}.${lost}. ModelSerializerFactory stores $state fields.`
			);
		}
	}

	const items = itemsOf(value);
	if (items) {
		const others = itemsOf(parsed as object)!;
		demand(items.length === others.length);
		// `===` takes -0 for 0, and `Object.is` NaN for NaN.
		for (let at = 0; at < items.length; at++)
			demand(items[at] === others[at] || Object.is(items[at], others[at]));
	} else if (isCollection(value)) {
		compare([...value], [...(parsed as Set<unknown>)], path, seen);
	} else if (value instanceof Date) {
		demand(Number.isNaN(+value) === Number.isNaN(+(parsed as Date)));
	} else if (value instanceof Error) {
		demand(value.message === (parsed as Error).message);
	} else if (isArray(value) || kind === 'Object') {
		for (const [key, part] of Object.entries(value)) {
			// Whatever the library makes of it, the codec drops that key.
			const other = key === '__proto__' ? undefined : own(parsed, key);
			const mayDiffer = isAppsOwn && (other === undefined || 'toJSON' in value);
			if (!mayDiffer) compare(part, other, `${path}.${key}`, seen);
		}
	}
}

/**
 * The same serializer with its extension. It refuses a value that would not come back whole.
 *
 * @param select Gives the part of a value that is meant to come back.
 */
export function checkRoundTrip(
	{ serialize, deserialize }: PersistentRunesSerializer,
	extension: SerializerExtension,
	select = (value: unknown): unknown => value
): PersistentRunesSerializer {
	function checked(value: unknown): string {
		const text = serialize(value);
		compare(select(value), deserialize(text), 'value', new Set());
		return text;
	}
	return extendSerializer({ serialize: checked, deserialize }, { ...extension, checked });
}
