// The variables of a call with `ModelSerializer`. To their entry, their value is data.
import { untrack } from 'svelte';
import { BrowserVariable } from '../../../runtime/core/browser-variable.svelte.js';
import { capture } from '../../../runtime/core/codec.js';
import type { Reading, Variable } from '../../../runtime/core/variable.js';
import { createLargeReader, isLong } from '../../../runtime/tracking/large-reader.js';
import { Lazy } from '../../../runtime/tracking/lazy.js';
import {
	notePlace,
	readValue,
	type Reader,
	type ReadPart
} from '../../../runtime/tracking/plain-reader.js';
import { update, type UpdateRules } from '../../../runtime/tracking/update.js';
import { DeepVariable } from '../../../runtime/tracking/variables.js';
import { idOf } from '../../../runtime/value/compare.js';
import {
	isArray,
	isContainer,
	isObject,
	isPlainData,
	isPlainLeaf
} from '../../../runtime/value/shape.js';
import { isFile } from './files/references.js';
import type { ModelMapping } from './mapping.js';
import { detached, isState, toState } from './state.svelte.js';
import { hasTag, isTagged } from './tags.js';
import { satisfies, updatePart } from './update.js';
import { markUndefined } from './whole-types.js';

const mappingOf = ({ declaration }: Variable): ModelMapping =>
	declaration.setup.mapping as ModelMapping;

const assignLive = (variable: BrowserVariable, value: unknown): void =>
	BrowserVariable.prototype.assign.call(variable, value);

export class ModelVariable extends DeepVariable {
	/** Counts our own changes to instances, since a field that is no state does not report them. */
	#changes = $state(0);
	/** While it is set, values are live ones. */
	#takesLive = false;

	override initial(): unknown {
		return mappingOf(this).toData(super.initial());
	}

	override assign(data: unknown, isStored?: boolean): void {
		const before = this.read().value;
		try {
			detached(() => super.assign(data, isStored));
		} catch (error) {
			// A constructor or a setter has thrown. Half a value would count as an edit.
			detached(() => super.assign(before));
			throw error;
		}
	}

	override replace(data: unknown): void {
		const from = this.read().value;
		if (!this.keepsRoot()) return assignLive(this, this.create(data));
		if (isTagged(from) || isTagged(data)) return this.assign(data);
		this.#takesLive = true;
		try {
			super.replace(mappingOf(this).toLive(data, this.entry.initial));
		} finally {
			this.#takesLive = false;
		}
	}

	protected override create(data: unknown): unknown {
		// A long list of plain rows is tracked lazily.
		const isPlain = this.rules().isPlain(data) && !mappingOf(this).needsExample(this.entry.initial);
		return isPlain
			? super.create(data)
			: toState(mappingOf(this).toLive(data, this.entry.initial), this);
	}

	protected override createReader(subscribeToRechecks?: () => unknown): Reader {
		const { converter } = mappingOf(this);
		const readPart: ReadPart = (value, parent, depth, copy) => {
			if (isPlainLeaf(value)) return isArray(parent) ? markUndefined(value) : value;
			const isInState = parent === this || isContainer(parent);
			if (isContainer(value) && (isInState || isState(value))) {
				const data = readValue(value, parent, depth, copy);
				if (data !== value && !isTagged(data)) return data;
			}
			// A file never changes.
			if (value instanceof Blob && isFile(value)) return converter.convert(value, depth);
			// From here on, a change may go unreported.
			subscribeToRechecks?.();
			void this.#changes;
			if (!isObject(value) || isContainer(value)) return converter.convert(value, depth);
			const data = converter.convert(value, depth, (part) =>
				readPart(part, value, depth + 1, copy)
			);
			// A way back that `omit` leaves out is no second place.
			if (isTagged(data)) notePlace(value, parent);
			return data;
		};
		return createLargeReader(subscribeToRechecks, readPart);
	}

	protected override rules(isStored?: boolean): UpdateRules {
		const { converter } = mappingOf(this);
		const isPlain = (data: unknown): boolean => !hasTag(data) && isPlainData(data);
		const rules: UpdateRules = {
			...super.rules(isStored),
			isPlain,
			makeLazy: (part) => (isArray(part) && isLong(part) && isPlain(part) ? new Lazy() : undefined)
		};
		if (this.#takesLive) return rules;
		return {
			...rules,
			create(data, owner) {
				if (isTagged(data)) return { value: toState(converter.create(data), owner) };
			},
			update: (live, from, to, owner, given) => {
				if (!isTagged(from) && !isTagged(to)) return;
				const isKept = owner === this && this.keepsRoot();
				const value = updatePart(converter, { live, from, to, owner, isKept }, given);
				return { value: value === live ? live : toState(value, owner) };
			}
		};
	}

	protected override follow(from: unknown, to: unknown, rules: UpdateRules): void {
		if (!rules.alters && satisfies(mappingOf(this).converter, from, to)) return;
		if (isTagged(from) || isTagged(to)) assignLive(this, update(this.value, from, to, this, rules));
		else super.follow(from, to, rules);
		untrack(() => this.#changes++);
	}
}

/** For `$persist.raw` and `persistStore`. No object is ever changed: those on the path of a change are replaced. */
export class RawModelVariable extends BrowserVariable {
	override initial(): unknown {
		return mappingOf(this).toData(super.initial());
	}

	override assign(to: unknown): void {
		const identify = this.declaration.setup.rules?.identify ?? idOf;
		const rules = { alters: false, identify } as UpdateRules;
		const part = { live: this.value, from: this.read().value, to, owner: this };
		super.assign(detached(() => updatePart(mappingOf(this).converter, part, rules)));
	}

	override replace(data: unknown): void {
		super.assign(this.create(data));
	}

	protected override create(data: unknown): unknown {
		return mappingOf(this).toLive(data, this.entry.initial);
	}

	protected override track(): Reading {
		const value = mappingOf(this).converter.toData(this.value);
		return { value, payload: capture(this.entry.codec, value) };
	}
}
