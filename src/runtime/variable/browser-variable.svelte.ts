import { DEV } from 'esm-env';
import { flushSync, untrack } from 'svelte';
import { PersistError } from '../contracts/errors.js';
import type { Form } from '../contracts/form.js';
import type { Revision } from '../format/revision.js';
import { Connection } from '../sync/connection.js';
import { Entry, type Local, type Restart } from '../sync/entry.js';
import type { Snapshot } from '../value/snapshot.js';
import { Detached } from './detached.js';
import { inspection } from './inspection.js';
import { later, onRelease } from './lifetime.svelte.js';
import { warnOfHiddenEdit, warnOfLoss } from './loss-warnings.js';
import { proxy } from './proxy.svelte.js';
import type { Followed, Follower, Setup } from './setup.js';
import type { Tracker } from './tracking/tracker.js';
import { register, type Declaration, type Variable, type VariableEvent } from './variable.js';

/** A key that may change. */
export interface ReactiveKey {
	read(): string;
	follower: Follower<BrowserVariable>;
}

/** Counts the values that variables have taken from outside. */
let arrivals = 0;

/** One `$persist` call in a browser. It watches the state, and tells its connection of edits. */
export class BrowserVariable implements Variable, Local, Followed {
	readonly setup: Setup;
	readonly tracker: Tracker;
	readonly form: Form;
	link!: Connection;
	isGone = false;
	readonly #declaration: Declaration<string | ReactiveKey>;
	#listeners: ((event: VariableEvent) => void)[] = [];
	/** Whether a look for edits is already on its way. The first comes with the watching. */
	#lookIsDue = true;
	/** Whether the storage may be read, which `afterMount` puts off. */
	#mounted: boolean;

	constructor(declaration: Declaration<string | ReactiveKey>) {
		const { setup, form, set } = declaration;
		this.setup = setup;
		this.form = form;
		this.#declaration = declaration;
		this.#mounted = !setup.whenMounted;
		const tracked = {
			read: () => this.value,
			keepsRoot: !!form.stable,
			assignable: !!set,
			notice: () => this.#lookSoon()
		};
		this.tracker = setup.createTracker(tracked, form, setup);
	}

	get value(): unknown {
		return this.#declaration.get();
	}

	/** Whether the stored value is still to come. */
	get isLoading(): boolean {
		return this.link.entry.state.kind === 'unread';
	}

	start(): unknown {
		return untrack(() => {
			const { key, form } = this.#declaration;
			const loaded = this.connect(typeof key === 'string' ? key : key.read());
			const created = this.tracker.create(loaded, this.isLoading);
			const value = form.raw ? created : proxy(created);
			register(this, value);

			later(() => this.#watch());
			this.setup.whenMounted?.(() => {
				this.#mounted = true;
				this.link.open();
			});
			this.#follow(onRelease(() => this.#release()));
			if (DEV) inspection.__sveltePersistRuneInspect?.(this);
			return value;
		});
	}

	/** Links to the entry of a key, and gives its value so far. The state is not touched. */
	connect(key: string): Snapshot {
		const initial = this.initial();
		const loading = new Detached(this.tracker, initial);
		const { format } = this.tracker;
		const entry = new Entry({ key, settings: this.setup, format, local: loading, initial });
		this.attach(entry);
		entry.local = this;
		return loading.snapshot;
	}

	attach(entry: Entry): void {
		const Link = this.setup.Connection ?? Connection;
		this.link = new Link(entry, this.setup, () => this.emit('status'));
		if (this.#mounted) this.link.open();
	}

	snapshot(): Snapshot {
		return this.tracker.snapshot();
	}

	assign(snapshot: Snapshot): void {
		this.setRoot(this.tracker.update(snapshot));
	}

	setRoot(value: unknown): void {
		if (Object.is(value, this.value)) return;
		const { set } = this.#declaration;
		if (!set)
			throw new PersistError('invalid', this.link.entry.key, 'a constant cannot be replaced');
		set(value);
	}

	observe(listener: (event: VariableEvent) => void): void {
		this.#listeners = [...this.#listeners, listener];
	}

	emit(event: VariableEvent): void {
		for (const listener of this.#listeners) listener(event);
	}

	abandon(): void {
		this.isGone = true;
		this.link.abandon();
	}

	current(recheck?: boolean): Revision {
		if (DEV && recheck) warnOfHiddenEdit(this.link.entry.key, this.tracker);
		return this.tracker.revision(recheck);
	}

	initial(): unknown {
		return this.#declaration.initial();
	}

	take(snapshot: Snapshot): void {
		const { projection } = this.setup;
		this.emit('edit');
		if (!projection) this.assign(snapshot);
		else
			this.assign({
				value: projection.overlay(snapshot.value, this.snapshot().value),
				plain: false
			});
		this.emit('storage');
		arrivals++;
	}

	restart(initial: unknown, cause: Restart): void {
		this.emit('edit');
		this.setRoot(this.tracker.replace(this.tracker.copy(initial), false));
		this.emit(cause);
		arrivals++;
	}

	/** Runs in a microtask, when the state exists and no effect or component can own ours. */
	#watch(): void {
		this.tracker.start();
		// Nothing holds this effect but the state that it reads, so the two are collected together.
		$effect.root(() => {
			$effect.pre(() => {
				this.current();
				this.#lookSoon();
			});
		});
		this.#look();
	}

	#lookSoon(): void {
		if (this.#lookIsDue) return;
		this.#lookIsDue = true;
		later(() => this.#look());
	}

	#look(): void {
		const arrivalsBefore = arrivals;
		this.#lookIsDue = false;
		register(this, this.value);
		if (DEV) warnOfLoss(this, this.form);
		this.link.noticeEdit();
		this.emit('edit');
		// Other declarations of the key have followed, and `tick()` should see them rendered.
		if (arrivals !== arrivalsBefore) flushSync();
	}

	#release(): void {
		// A late handler may still change a component's variable, but nothing shows it any more.
		this.isGone ||= this.form.owner === 'component';
		if (this.isGone) return this.link.close();
		this.current(true);
		this.link.request('save');
		this.#follow(false);
	}

	#follow(owned: boolean): void {
		const { key } = this.#declaration;
		if (typeof key !== 'string') key.follower.follow(this, owned);
		this.setup.followers?.forEach((follower) => follower.follow(this, owned));
	}
}
