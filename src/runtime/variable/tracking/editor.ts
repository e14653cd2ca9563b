import { arrange, keysAfter } from '../../value/change.js';
import type { Change, FieldsChange, ItemsChange, Run } from '../../value/change.js';
import { idOf, same, type Identify } from '../../value/compare.js';
import { areAlike, define, isAccessor, isArray, isContainer, isObject } from '../../value/shape.js';
import type { Container } from '../../value/shape.js';
import { isState } from '../proxy.svelte.js';
import { isOwned, madeOf, ownCopy, placeIn, revive, type Making, type Place } from './ownership.js';
import { refillReactive } from './reactive-classes.js';
import { listKeys } from './untouched.svelte.js';

/** Makes Svelte tell those who list an object's keys to list them again. */
const NUDGE = Symbol();
function nudge(live: object): void {
	Reflect.set(live, NUDGE, true);
	Reflect.deleteProperty(live, NUDGE);
}

/**
 * Makes one change to a live value. It alters only objects that the runtime owns, or that have the
 * same id on both sides. Any other object on the path of the change is replaced by a copy.
 */
export class Editor {
	readonly #making: Making;
	/** Without it, nothing beneath the root is altered. */
	readonly #identify: Identify | undefined;
	/** An object that stands in two places can follow only one of them. */
	readonly #altered = new Set<object>();

	constructor(making: Making, identify?: Identify) {
		this.#making = making;
		this.#identify = identify;
	}

	/** Gives the root, or what must take its place. */
	applyToRoot(live: unknown, change: Change): unknown {
		const { variable } = this.#making;
		const place = { parent: variable, key: undefined };
		const stays =
			isObject(live) && !!madeOf(live) && (isOwned(live, place) || !variable.assignable);
		if (change.op !== 'set') return this.#alter(live as Container, change, place, stays);
		if (
			stays &&
			(variable.keepsRoot || this.#identify) &&
			this.#refill(live, change.value, variable.keepsRoot)
		) {
			return live;
		}
		return revive(change.value, place, this.#making);
	}

	#apply(live: unknown, change: Change, place: Place, inOwned: boolean): unknown {
		const owned = inOwned && !!this.#identify && isObject(live) && isOwned(live, place);
		if (change.op !== 'set') return this.#alter(live as Container, change, place, owned);
		if (owned && this.#refill(live, change.value, false)) return live;
		return revive(change.value, place, this.#making);
	}

	#alter(
		live: Container,
		change: FieldsChange | ItemsChange,
		place: Place,
		owned: boolean
	): unknown {
		if (!isContainer(live) || this.#altered.has(live)) return live;
		const inPlace = owned || this.#isSameThing(live, change, place);
		const result = inPlace ? live : ownCopy(live, place);
		this.#altered.add(result);
		if (change.op === 'items') this.#changeItems(result, change, inPlace);
		else this.#changeFields(result, change, inPlace);
		return result;
	}

	/** `diff` descends only where the ids agree. Some changes need a target, which only ours show. */
	#isSameThing(live: Container, change: FieldsChange | ItemsChange, place: Place): boolean {
		if (change.op === 'items' || !this.#identify) return false;
		if ((isArray(place.parent) ? this.#identify : idOf)(live) === undefined) return false;
		if (madeOf(live)) return true;
		const needsTarget = change.order || change.changed.some(([key]) => key in Object.prototype);
		return !needsTarget && isState(live) && Object.isExtensible(live);
	}

	/** Gives an object wholly new contents, if it is empty or with `always`. Says whether it has. */
	#refill(live: object, next: unknown, always: boolean): boolean {
		if (!areAlike(live, next)) return isObject(next) && refillReactive(live, next);
		const keys = isArray(live) ? live : listKeys(live);
		if (keys.length && !always) return false;

		const container = live as Container;
		if (isArray(next)) this.#rearrange(container, [{ add: next }]);
		else {
			const fields = next as Container;
			const order = Object.keys(fields);
			const changed = order.map((key): [string, Change] => [
				key,
				{ op: 'set', value: fields[key] }
			]);
			const removed = Object.keys(live).filter((key) => !Object.hasOwn(fields, key));
			this.#changeFields(container, { op: 'fields', changed, removed, order }, false);
		}
		return true;
	}

	#changeItems(live: Container, { changed, runs }: ItemsChange, owned: boolean): void {
		for (const [at, change] of changed) {
			live[at] = this.#apply(live[at], change, placeIn(live, at), owned);
		}
		if (runs) this.#rearrange(live, runs);
	}

	#rearrange(live: Container, runs: Run[]): void {
		const place = placeIn(live, 0);
		const made = madeOf(live);
		const untouched = made?.untouched?.isSpent ? undefined : made?.untouched;
		// Each item is a live value, or a snapshot that nothing has reached for.
		const items = arrange<{ live: unknown } | { snapshot: unknown }>(
			runs,
			(at) =>
				untouched?.isTouched(at) === false
					? { snapshot: untouched.target[at] }
					: { live: live[at] },
			(snapshot) => ({ snapshot })
		);

		untouched?.rewrite(this.#making.plain, () => {
			untouched.target.length = items.length;
			items.forEach(
				(item, at) => (untouched.target[at] = 'snapshot' in item ? item.snapshot : null)
			);
			live.length = items.length;
		});
		const making = { ...this.#making, plain: untouched?.plain ?? this.#making.plain };
		items.forEach((item, at) => {
			if ('live' in item) live[at] = item.live;
			else if (!untouched || untouched.isTouched(at))
				live[at] = revive(item.snapshot, place, making);
		});
		live.length = items.length;
		if (untouched) nudge(live);
	}

	#changeFields(live: Container, change: FieldsChange, owned: boolean): void {
		const { target, untouched } = madeOf(live) ?? {};
		const described = target ?? live;
		const before = listKeys(live).filter((key) => typeof key === 'string');

		for (const key of change.removed) if (!isAccessor(described, key)) delete live[key];
		for (const [key, part] of change.changed) {
			const property = Object.getOwnPropertyDescriptor(described, key);
			if (property?.get && !property.set) continue;
			if (part.op === 'set' && untouched?.isTouched(key) === false) {
				untouched.rewrite(this.#making.plain, () => define(untouched.target, key, part.value));
				continue;
			}
			// Svelte ignores a write to a key that the target inherits, such as `constructor`.
			if (target && !property && key in target) define(target, key, undefined);
			live[key] = this.#apply(live[key], part, placeIn(live, key), owned);
		}

		const keys = keysAfter(before, change);
		if (!target || same(before, keys)) return;
		// Svelte lists keys in the order of the target, whatever is done to the proxy.
		for (const key of keys) {
			const property = Object.getOwnPropertyDescriptor(target, key);
			delete target[key];
			if (property) Object.defineProperty(target, key, property);
			else define(target, key, undefined);
		}
		nudge(live);
	}
}
