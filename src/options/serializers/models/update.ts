// Makes a live value with instances equal to new data, with as few changes as it can.
import { made } from '../../../runtime/tracking/live.js';
import { update, type UpdateRules } from '../../../runtime/tracking/update.js';
import { idOf, pair, same } from '../../../runtime/value/compare.js';
import {
	areAlike,
	isArray,
	isObject,
	isRecord,
	own,
	type Container
} from '../../../runtime/value/shape.js';
import { ClassType } from './class-type.js';
import { claim, type Converter } from './converter.js';
import { OBJECT } from './object-type.js';
import { isState } from './state.svelte.js';
import { isTagged, keysOf, tagOf } from './tags.js';

/** One step of an update: a live part, its data now and then, and what the part belongs to. */
export interface Part {
	live: unknown;
	from: unknown;
	to: unknown;
	owner: object;
	/** It has to be changed in place, whoever has made it. */
	isKept?: boolean;
}

const nameOf = (data: unknown): unknown => tagOf(data) ?? (isRecord(data) && OBJECT.name);

/** As `same`, but an instance has no order of fields, and keeps those that `to` does not know. */
export function satisfies(converter: Converter, from: unknown, to: unknown): boolean {
	if (from === to || !areAlike(from, to)) return same(from, to);
	const [old, next] = [from, to] as Container[];
	const holds = (key: string): boolean => satisfies(converter, own(old, key), own(next, key));
	const type = converter.typeNamed(tagOf(to));
	if (type instanceof ClassType && tagOf(from) === type.name) {
		return keysOf(old, next).every((key) => type.staysWithout(key, own(next, key)) || holds(key));
	}
	const keys = Object.keys(next);
	return same(Object.keys(old), keys) && keys.every(holds);
}

/** Returns `live`, or a value to take its place. That is no deep state yet. */
export function updatePart(converter: Converter, part: Part, rules: UpdateRules): unknown {
	const { live, from, to, owner } = part;
	if (satisfies(converter, from, to)) return live;
	const updated = areAlike(from, to) ? updateAlike(converter, part, rules) : undefined;
	if (updated !== undefined) return updated;
	const created = converter.create(to);
	if (isTagged(to)) claim(created, owner);
	return created;
}

function updateAlike(converter: Converter, part: Part, rules: UpdateRules): unknown {
	const { live, from, to, owner, isKept } = part;
	const below = (child: unknown, old: unknown, next: unknown): unknown =>
		updatePart(converter, { live: child, from: old, to: next, owner: live as object }, rules);

	if (!isTagged(from) && !isTagged(to)) {
		// A raw variable has no rules for deep state, and changes none.
		if (rules.update && isState(live)) return update(live, from, to, owner, rules);
		// It would not report a change, so a copy takes its place.
		const sources = isArray(to) && pair(from as unknown[], to, rules.identify);
		if (sources)
			return to.map((item, at) => below(own(live, sources[at]!), own(from, sources[at]!), item));
		const fields = Object.entries(to as Container);
		return Object.fromEntries(
			fields.map(([key, next]) => [key, below(own(live, key), own(from, key), next)])
		);
	}

	// An instance with another id is another thing.
	const isSameThing = isKept || same(idOf(from), idOf(to));
	if (nameOf(from) !== nameOf(to) || !isSameThing || !isObject(live)) return;
	const hasId = (isArray(owner) ? rules.identify : idOf)(to) !== undefined;
	const mayAlter = !!isKept || (rules.alters && (hasId || made.get(live)?.owner === owner));
	const updater = {
		mayAlter,
		create: converter.create,
		satisfies: satisfies.bind(undefined, converter),
		update: below
	};
	return converter
		.typeNamed(nameOf(to))
		?.update?.(live, from as Container, to as Container, updater);
}
