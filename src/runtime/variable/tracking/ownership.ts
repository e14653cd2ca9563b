import { isAccessor, isArray, isContainer, isObject, shallowCopy } from '../../value/shape.js';
import type { Container } from '../../value/shape.js';
import { isLarge } from '../../value/size.js';
import { isState, proxy } from '../proxy.svelte.js';
import type { Tracked } from './tracker.js';
import { Untouched } from './untouched.svelte.js';

/** A place in a variable. Within a list, an item may move and stay in its place. */
export interface Place {
	/** The object that holds the value, or for the root, the variable. */
	parent: object;
	key: string | undefined;
}

/** What is known of an object that the runtime has made. */
export interface Made {
	/** The place that it was made for. It has none once it was seen anywhere else. */
	place: Place | undefined;
	/** The target of its `$state` proxy, which Svelte reads for the entries and their order. */
	target?: Container;
	/** The plain snapshot that it was made from. */
	origin?: Container;
	untouched?: Untouched;
}

const made = new WeakMap<object, Made>();

export const madeOf = (live: object): Made | undefined => made.get(live);

export const placeIn = (parent: object, key: string | number): Place => ({
	parent,
	key: isArray(parent) ? undefined : `${key}`
});

/** Whether the runtime made an object for this place, and knows of no other that holds it. */
export function isOwned(live: object, { parent, key }: Place): boolean {
	const place = made.get(live)?.place;
	return place?.parent === parent && place.key === key;
}

/** How live values are made for one variable. */
export interface Making {
	variable: Tracked;
	/** Whether the snapshot is JSON data. */
	plain: boolean;
	/** Whether the root and empty containers should be ready to take in very many entries. */
	growing?: boolean;
}

/** Makes the live value for a snapshot, and owns it. Large containers make theirs on demand. */
export function revive(value: unknown, place: Place, making: Making): unknown {
	if (!isObject(value)) return value;
	const { variable, plain, growing } = making;
	if (!isContainer(value)) {
		made.set(value, { place });
		return value;
	}
	if (!plain && isState(value)) return value;

	const target = plain && !isArray(value) ? { ...value } : shallowCopy(value);
	const mayGrow = growing && (place.parent === variable || !Object.keys(value).length);
	let untouched: Untouched | undefined;
	if (mayGrow || isLarge(value)) {
		const reviveEntry = (entry: object, key: string): unknown =>
			revive(entry, placeIn(live, key), { variable, plain: untouched!.plain, growing: mayGrow });
		untouched = new Untouched(target, plain, reviveEntry, variable.notice);
	}
	const live = proxy(untouched?.proxy ?? target);
	made.set(live, { place, target, origin: plain ? value : undefined, untouched });

	for (const key of untouched ? [] : Object.keys(target)) {
		if ((plain || !isAccessor(target, key)) && isObject(target[key])) {
			target[key] = revive(target[key], placeIn(live, key), making);
		}
	}
	return live;
}

/** An owned stand-in for an object that is not ours to change. It holds the same live entries. */
export function ownCopy(live: Container, place: Place): Container {
	const target = shallowCopy(live);
	const result = proxy(target);
	made.set(result, { place, target });
	return result;
}
