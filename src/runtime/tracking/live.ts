// Makes live values, and knows which of their objects are the runtime's to alter.
import { isContainer, isObject, shallowCopy, type Container } from '../value/shape.js';
import type { Lazy } from './lazy.js';
import { proxy } from './signals.svelte.js';

/** What is known of an object that the runtime has made. */
interface Made {
	/** The variable or the target that it was made for, until it is seen anywhere else. */
	owner?: object;
	/** The target of its `$state` proxy. */
	target?: Container;
	lazy?: Lazy;
}

export const made = new WeakMap<object, Made>();

/** The target of a container that the runtime has made, or else that container. */
export const targetOf = (live: Container): Container => made.get(live)?.target ?? live;

/** Gives a container that is to be tracked only where it is touched its `Lazy`. */
export type LazyMaker = (container: Container, owner: object) => Lazy | undefined;

export interface AdoptRules {
	makeLazy: LazyMaker;
	/** With a mapping, makes the live value for data that is not just a container. */
	create?(data: Container, owner: object): { value: unknown } | undefined;
}

/** The containers that are being adopted, each inside the one before. */
const open: object[] = [];

/** Makes the live value for a plain one, which is not changed. The runtime owns the result. */
export function adopt(value: unknown, owner: object, rules: AdoptRules): unknown {
	if (!isObject(value) || made.has(value) || open.includes(value)) return value;
	if (!isContainer(value)) {
		made.set(value, { owner });
		return value;
	}

	const created = rules.create?.(value, owner);
	if (created) return created.value;

	const lazy = rules.makeLazy(value, owner);
	open.push(value);
	const target = shallowCopy(value, (entry, copy) =>
		lazy && !lazy.isWaiting ? entry : adopt(entry, copy, rules)
	);
	open.pop();
	if (lazy) lazy.adopt = (entry) => adopt(entry, target, rules);
	const live = proxy(lazy ? new Proxy(target, lazy) : target);
	made.set(live, { owner, target, lazy });
	return live;
}
