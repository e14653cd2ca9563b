// Plain tracking: a copy of the value, made by reading all of it. It relies only on what Svelte documents.
import { isArray, isContainer, isObject, isPlainLeaf, MAX_DEPTH } from '../value/shape.js';
import type { Container } from '../value/shape.js';
import { made, targetOf } from './live.js';

/** The parts that were not copied, such as dates and instances, and the copies that hold any such. */
export const impure = new WeakSet<object>();

/** True for a copy that is JSON data throughout, and so never changes. */
export const isPure = (copy: unknown): boolean =>
	isObject(copy) ? !impure.has(copy) : isPlainLeaf(copy);

/** The containers that are being read right now, each inside the one before. */
const open: object[] = [];

/** An object's keys as JSON lists them, or `undefined` for a list. */
export type Keys = string[] | undefined;

/** `Object.keys` would be as good, but asks the proxy for every field's descriptor, which is slow. */
export function keysOf(live: Container): Keys {
	if (isArray(live)) return;
	const { target = live, lazy } = made.get(live) ?? {};
	// A key that was added since is not in the target.
	return (lazy?.listKeys?.(live) ?? Reflect.ownKeys(live)).filter(
		(key): key is string =>
			typeof key === 'string' &&
			(Object.prototype.propertyIsEnumerable.call(target, key) || !Object.hasOwn(target, key))
	);
}

/**
 * Copies the entries at the positions `from` up to `to`, as a list or an object. It returns `live`
 * itself where only the serializer can tell what that holds.
 */
export function copyEntries(
	live: Container,
	keys: Keys,
	read: (key: string | number) => unknown,
	from = 0,
	to = (keys ?? live).length as number
): object {
	let copy = (keys ? {} : []) as Container;
	open.push(live);
	try {
		if (!keys && 'toJSON' in live) copy = live;
		for (let at = from; at < to && copy !== live; at++) {
			const key = keys ? keys[at] : at;
			const part = read(key);
			if (key === 'toJSON' || key === '__proto__') copy = live;
			else copy[keys ? key : at - from] = part;
			// In a list, JSON would write `null` for `undefined`.
			if (!isPure(part) || (!keys && part === undefined)) impure.add(copy);
		}
	} catch {
		// A getter has thrown. The serializer will meet it again, unless that field is left out.
		copy = live;
	}
	open.pop();
	if (copy === live) impure.add(live);
	return copy;
}

/** Copies a value that `parent` holds, and subscribes to it. What it cannot copy stays as it is. */
export type Reader = (value: unknown, parent: object) => unknown;

/** The part of a reader that copies a list or an object. */
export type CopyContainer = (live: Container, depth: number) => object;

/** An object that is seen in another place than the one it was made for is no longer ours to alter. */
export function notePlace(value: object, parent: object): void {
	const record = made.get(value);
	if (record && record.owner !== targetOf(parent as Container)) record.owner = undefined;
}

/** Copies one part of a value. Its lists and objects go to `copy`. */
export type ReadPart = typeof readValue;

export function readValue(
	value: unknown,
	parent: object,
	depth: number,
	copy: CopyContainer
): unknown {
	if (!isObject(value)) return value;
	notePlace(value, parent);
	if (isContainer(value) && depth <= MAX_DEPTH && !open.includes(value)) return copy(value, depth);
	impure.add(value);
	return value;
}
