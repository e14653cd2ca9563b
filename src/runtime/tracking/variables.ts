// The variables that hold objects. They keep the parts of a value that have not changed.
import { BrowserVariable } from '../core/browser-variable.svelte.js';
import { capture } from '../core/codec.js';
import type { Reading } from '../core/variable.js';
import { idOf } from '../value/compare.js';
import { areAlike, isArray, type Container } from '../value/shape.js';
import { share } from '../value/share.js';
import { createLargeReader, isLong, printCopy } from './large-reader.js';
import { announceTouches, Lazy } from './lazy.js';
import { adopt, made, type LazyMaker } from './live.js';
import { isPure, type Reader } from './plain-reader.js';
import { update, updateEntries, type UpdateRules } from './update.js';

/** For `$persist.raw`. No object is ever changed: those on the path of a change are replaced. */
export class RawVariable extends BrowserVariable {
	override assign(value: unknown): void {
		super.assign(share(this.value, value, this.declaration.setup.rules?.identify));
	}

	override replace(value: unknown): void {
		super.assign(value);
	}
}

/** For deep state. It follows a value in place. */
export class DeepVariable extends BrowserVariable {
	#reader?: Reader;

	override read(): Reading {
		announceTouches();
		return super.read();
	}

	override assign(value: unknown, isStored = false): void {
		const rules = this.rules(isStored);
		this.follow(this.read().value, value, rules);
		// An object in two places has changed in both. Where that was wrong, a copy takes its place.
		this.follow(this.read().value, value, { ...rules, alters: false });
	}

	override replace(value: unknown): void {
		if (!this.keepsRoot()) return super.assign(this.create(value));
		let from = this.read().value;
		// The root lives on, so it is emptied first.
		if (areAlike(from, value)) {
			const empty = isArray(from) ? [] : {};
			this.follow(from, empty, this.rules());
			from = empty;
		}
		this.follow(from, value, this.rules());
	}

	protected override create(value: unknown): unknown {
		return adopt(value, this, this.rules());
	}

	protected override track(subscribeToRechecks?: () => unknown): Reading {
		const { codec, store } = this.entry;
		// Before the watching begins, a derived could come to belong to a component, so none is kept.
		const reader = this.#reader ?? this.createReader(subscribeToRechecks);
		if (subscribeToRechecks) this.#reader = reader;
		const value = reader(this.value, this);
		const isPlain = isPure(value);
		const isJson = isPlain && codec.isJson && value !== undefined;
		const payload = isJson ? (store.snapshot?.(value) ?? printCopy(value)) : capture(codec, value);
		return { value, isPlain, payload };
	}

	protected createReader(subscribeToRechecks?: () => unknown): Reader {
		return createLargeReader(subscribeToRechecks);
	}

	/** @param isStored True for a value from the storage, and for the initial one. */
	protected rules(isStored = true): UpdateRules {
		const { rules, refill, createLazy, isPlain = () => isStored } = this.declaration.setup;
		const makeLazy: LazyMaker = (container, owner) => {
			if (createLazy)
				return createLazy(container, owner === this, this.entry.known.isUnread) as Lazy;
			if (isArray(container) && isLong(container) && isPlain(container)) return new Lazy();
		};
		return { alters: true, identify: rules?.identify ?? idOf, refill, isPlain, makeLazy };
	}

	/**
	 * The app may hold the root of a variable that its script never assigns, so that one lives on. It is
	 * replaced all the same if markup has assigned it, or if it has become a part of another variable.
	 */
	protected keepsRoot(): boolean {
		const { form, set } = this.declaration;
		return !!form.stable && (!set || made.get(this.value as object)?.owner === this);
	}

	protected follow(from: unknown, to: unknown, rules: UpdateRules): void {
		const live = this.value;
		if (this.keepsRoot() && areAlike(live, to)) {
			updateEntries(live as Container, from as Container, to as Container, rules);
		} else super.assign(update(live, from, to, this, rules));
	}
}
