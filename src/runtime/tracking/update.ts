// Makes a live value equal to a new one, with as few changes as it can.
import { idOf, pair, same, type Identify } from '../value/compare.js';
import { areAlike, define, isArray, shallowCopy } from '../value/shape.js';
import type { Container } from '../value/shape.js';
import { adopt, made, type AdoptRules } from './live.js';
import { proxy } from './signals.svelte.js';

export interface UpdateRules extends AdoptRules {
	identify: Identify;
	/** True for a part of the new value that is known to be JSON data. */
	isPlain(part: unknown): boolean;
	/**
	 * With it, the objects on the path of a change are altered if the runtime owns them, or if they have
	 * the same id on both sides. All others there are replaced by copies.
	 */
	alters: boolean;
	refill?(live: object, next: unknown): boolean;
	/** With a mapping, does the work of `update` where a side is data that is not just a container. */
	update?(...given: Parameters<typeof update>): { value: unknown } | undefined;
}

/**
 * Returns `live`, or what must take its place.
 *
 * @param owner What `live` has to be made for, to be the runtime's own.
 * @param from What `live` holds now. Comparing with that leaves its unchanged parts untouched.
 */
export function update(
	live: unknown,
	from: unknown,
	to: unknown,
	owner: object,
	rules: UpdateRules
): unknown {
	if (same(from, to)) return live;
	const updated = rules.update?.(live, from, to, owner, rules);
	if (updated) return updated.value;
	const isOwned = made.get(live as object)?.owner === owner;
	// An object with another id is another thing, however many fields the two have in common.
	if (!areAlike(live, to) || !areAlike(from, to) || !same(idOf(from), idOf(to))) {
		return isOwned && rules.refill?.(live as object, to) ? live : adopt(to, owner, rules);
	}

	let result = live as Container;
	const hasId = (isArray(owner) ? rules.identify : idOf)(to) !== undefined;
	if (!rules.alters || !(isOwned || (hasId && Object.isExtensible(live)))) {
		const target = shallowCopy(result);
		result = proxy(target);
		made.set(result, { owner, target });
	}
	updateEntries(result, from as Container, to as Container, rules);
	return result;
}

/** Adding and deleting it makes Svelte tell those who list an object's keys to list them again. */
const NUDGE = Symbol() as unknown as string;

/** Changes a container in place. */
export function updateEntries(
	live: Container,
	from: Container,
	to: Container,
	rules: UpdateRules
): void {
	const { target, lazy } = made.get(live) ?? {};
	const isAllPlain = lazy?.fill?.(target!, to);

	/** The old entry, where it can live on. */
	const follow = (source: string | number, key: string | number): unknown =>
		update(live[source], from[source], to[key], target ?? live, rules);

	/** Gives an entry a new value. While nothing has touched the entry, that needs no state. */
	function put(key: string | number): void {
		if (lazy?.isUntouched(key) && (isAllPlain || rules.isPlain(to[key]))) {
			target![key] = to[key];
			if (!isAllPlain) lazy!.announce(key);
		} else live[key] = adopt(to[key], target ?? live, rules);
	}

	if (isArray(to)) {
		const sources = pair(from as unknown as unknown[], to, rules.identify);
		// Items move, so all are read before any is written.
		const kept = new Map<number, unknown>();
		const added: number[] = [];
		for (let at = 0; at < to.length; at++) {
			const source = sources[at];
			if (source === at && same(from[at], to[at])) continue;
			if (source === undefined || lazy?.isUntouched(source)) added.push(at);
			else kept.set(at, follow(source, at));
		}
		if (lazy) target!.length = Math.min(target!.length as number, to.length);
		kept.forEach((item, at) => (live[at] = item));
		added.forEach(put);
		live.length = to.length;
		return;
	}

	const keys = Object.keys(to);
	const isReordered = target && !same(Object.keys(from), keys);
	for (const key of new Set([...Object.keys(from), ...keys])) {
		const { get, set } = Object.getOwnPropertyDescriptor(target ?? live, key) ?? {};
		const isKept = Object.hasOwn(from, key);
		if (!Object.hasOwn(to, key)) {
			if (!get) delete live[key];
		} else if ((set || !get) && !(isKept && same(from[key], to[key]))) {
			// Some versions of Svelte ignore a write to a key that the target inherits, such as `constructor`.
			if (target && key in Object.prototype) define(target, key, undefined);
			if (isKept && !lazy?.isUntouched(key)) live[key] = follow(key, key);
			else put(key);
		}
	}
	if (!isReordered) return;
	// Svelte lists keys in the order of the target. If it did not, only their order would be off.
	for (const key of keys) {
		const property = Object.getOwnPropertyDescriptor(target, key);
		delete target[key];
		if (property) Object.defineProperty(target, key, property);
		else define(target, key, live[key]);
	}
	live[NUDGE] = true;
	delete live[NUDGE];
}
