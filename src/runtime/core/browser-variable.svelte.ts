import { DEV } from 'esm-env';
import { flushSync, untrack } from 'svelte';
import { refuseReplacement } from '../base/errors.js';
import { capture, isSamePayload, type Codec, type Payload } from './codec.js';
import { Entry, type Holder, type Restart } from './entry.js';
import { later, onRelease, runReleases } from './lifetime.svelte.js';
import { warnOfControlWrite, warnOfHiddenEdit, warnOfLoss } from './loss-warnings.js';
import { page } from './page.js';
import { inspection, register, type Declaration, type Follower } from './variable.js';
import type { Reading, Variable, VariableEvent } from './variable.js';

/** A key that may change. */
export interface ReactiveKey {
	read(): string;
	follower: Follower<BrowserVariable>;
}

/** Holds a value for an entry while no variable does: during the load, and after a change of key. */
export function createHolder(
	codec: Codec,
	initial: unknown,
	value: unknown,
	payload?: Payload
): Holder & { value: unknown } {
	function take(next: unknown): void {
		holder.value = next;
		payload = undefined;
	}
	const holder = {
		value,
		take,
		restart: take,
		initial: () => initial,
		payload: (): Payload => (payload ??= capture(codec, holder.value))
	};
	return holder;
}

/** Counts the values that variables have taken from outside. */
let takenCount = 0;

/**
 * One `$persist` call in a browser. It watches the state, and tells its entry of edits. It takes a
 * value as a whole, which is enough for a primitive. Variables of objects extend it.
 */
export class BrowserVariable implements Variable, Holder {
	readonly declaration: Declaration<string | ReactiveKey>;
	onEvent?: (event: VariableEvent) => void;
	entry!: Entry;
	isGone?: boolean;
	/** Reads through a derived, once the state exists. */
	#cached?: () => Reading;
	#rechecks = $state(0);
	/** True if the payload has changed since the last check for edits. */
	#hasChanged = true;
	/** True while a check for edits is scheduled. The first comes with the watching. */
	#isCheckDue = true;

	constructor(declaration: Declaration<string | ReactiveKey>) {
		this.declaration = declaration;
	}

	get value(): unknown {
		return this.declaration.get();
	}

	start(): unknown {
		return untrack(() => {
			// Otherwise a loop of mounts would leave ever more declarations of the key to look at.
			runReleases();
			const { key, form } = this.declaration;
			const loaded = this.connect(typeof key === 'string' ? key : key.read());
			const value = this.create(loaded);
			register(this, value);
			later(() => this.#watch());
			const isOwned = onRelease(() => this.#release(form.owner === 'component'));
			this.#follow(isOwned);
			if (DEV) inspection.__sveltePersistRuneInspector?.(this);
			return value;
		});
	}

	/** Opens the entry of a key, and returns its value so far. The state is not touched. */
	connect(key: string): unknown {
		const { setup } = this.declaration;
		const initial = this.initial();
		const loading = createHolder(setup.codec, initial, initial);
		const entry = new (setup.Entry ?? Entry)(key, setup, loading, initial);
		this.entry = entry;
		entry.joinPage(entry.location.address);
		if (setup.open) setup.open(entry);
		else entry.open();
		entry.holder = this;
		return loading.value === initial ? (setup.copy?.(initial) ?? initial) : loading.value;
	}

	read(): Reading {
		return this.#cached?.() ?? this.track();
	}

	payload(recheck?: boolean): Payload {
		// In development, Svelte refuses to run a derived again that a closing tab has aborted.
		if (DEV && page().isClosing) return this.track().payload;
		const before = DEV && recheck ? this.read().payload : undefined;
		if (recheck) untrack(() => this.#rechecks++);
		if (DEV && recheck) warnOfHiddenEdit(this, before);
		return this.read().payload;
	}

	/** Gives the variable a value. A subclass keeps what has not changed. */
	assign(value: unknown, _isStored?: boolean): void {
		if (Object.is(value, this.value)) return;
		const { set } = this.declaration;
		if (!set) throw refuseReplacement(this.entry.key);
		set(value);
	}

	/** As `assign`, for an unrelated value: no object beneath the root lives on. */
	replace(value: unknown): void {
		this.assign(value);
	}

	initial(): unknown {
		return this.declaration.initial();
	}

	take(value: unknown): void {
		this.onEvent?.('edit');
		this.assign(this.entry.codec.overlay?.(value, this.read().value) ?? value, true);
		this.onEvent?.('storage');
		takenCount++;
	}

	restart(initial: unknown, cause: Restart): void {
		this.onEvent?.('edit');
		this.replace(this.declaration.setup.copy?.(initial) ?? initial);
		this.onEvent?.(cause);
		takenCount++;
	}

	/** What `$state` gets for a loaded value. */
	protected create(value: unknown): unknown {
		return value;
	}

	/**
	 * Reads all that is stored, and so subscribes to it.
	 *
	 * @param _subscribeToRechecks Given once the watching has begun, and so caches may be kept.
	 */
	protected track(_subscribeToRechecks?: () => unknown): Reading {
		const { value } = this;
		return { value, payload: capture(this.entry.codec, value) };
	}

	/** Runs in a microtask, when the state exists and no component can own the derived. */
	#watch(): void {
		let last: Payload;
		const reading = $derived.by(() => {
			void this.#rechecks;
			const next = this.track(() => this.#rechecks);
			this.#hasChanged ||= !isSamePayload(next.payload, last);
			last = next.payload;
			return next;
		});
		this.#cached = () => reading;
		// Nothing holds this effect but the state that it reads, so the two are collected together.
		$effect.root(() => {
			$effect.pre(() => {
				this.read();
				if (!this.#isCheckDue) later(() => this.#checkForEdits());
				this.#isCheckDue = true;
			});
		});
		this.#checkForEdits();
	}

	#checkForEdits(): void {
		const takenBefore = takenCount;
		this.#isCheckDue = false;
		this.read();
		register(this, this.value);
		if (this.#hasChanged) {
			this.#hasChanged = false;
			if (DEV) warnOfLoss(this);
			if (DEV) warnOfControlWrite(this);
			this.entry.onEdit();
		}
		this.onEvent?.('edit');
		// Other declarations of the key have followed, and `tick()` should see them rendered.
		if (takenCount !== takenBefore) flushSync();
	}

	#release(isOwnerGone: boolean): void {
		// A late handler may still change a component's variable, but nothing shows it any more.
		this.isGone ||= isOwnerGone;
		if (this.isGone) return this.entry.close();
		this.entry.saveNow();
		this.#follow(false);
	}

	#follow(isOwned: boolean): void {
		const { key, setup } = this.declaration;
		if (typeof key !== 'string') key.follower.follow(this, isOwned);
		setup.followers?.forEach((follower) => follower.follow(this, isOwned));
	}
}
