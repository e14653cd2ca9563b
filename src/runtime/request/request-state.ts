import { PersistError, report, toError } from '../contracts/errors.js';
import { run } from '../contracts/job.js';
import { locate, traitsOf } from '../contracts/location.js';
import type { Text } from '../contracts/options.js';
import { Format } from '../format/format.js';
import type { Revision } from '../format/revision.js';
import type { CookieUser, RequestScope } from '../platform/request-scope.js';
import { Entry, type Local } from '../sync/entry.js';
import type { Task } from '../sync/scheduler.js';
import { hasSwitched, succeed } from '../sync/successor.js';
import { copy } from '../value/copy.js';
import type { Snapshot } from '../value/snapshot.js';
import type { Setup } from '../variable/setup.js';
import type { Link } from '../variable/variable.js';

/** Where a state's value is kept. */
export interface Cell {
	value: unknown;
}

/** For a state that has no cookie. */
const NOWHERE = { storageRead: () => undefined, storageWrite() {} };

export const isOnCookies = ({ options }: Setup, key: string): boolean =>
	!!traitsOf(locate(options, key).storage).perRequest;

/** A variable's value and cookie for one request. Without a scope, it touches no storage. */
export class RequestState implements Link, Local, CookieUser {
	entry: Entry;
	readonly ready = true;
	cell: Cell;
	error: PersistError | undefined;
	readonly #setup: Setup;
	readonly #format: Format;
	readonly #evaluate: () => unknown;
	readonly #scope: RequestScope | undefined;
	/** All the request's states on this cookie. */
	#users: CookieUser[] = [];
	/** `enabled` and `switchStorage` may read the variable that they belong to. */
	#isSaving = false;

	constructor(
		key: string,
		setup: Setup,
		evaluate: () => unknown,
		cell: Cell,
		scope?: RequestScope
	) {
		const initial = evaluate();
		// `initial` may give the same object each time, which no request may change.
		cell.value = copy(initial);
		this.cell = cell;
		this.#setup = setup;
		this.#format = new Format(setup);
		this.#evaluate = evaluate;
		this.#scope = scope;
		const settings = scope ? setup : { options: NOWHERE };
		this.entry = new Entry({ key, settings, format: this.#format, local: this, initial });
		if (scope) this.#join(scope);
	}

	get pending(): boolean {
		return !!this.#scope && this.entry.isEdited();
	}

	request(...tasks: Task[]): PersistError | undefined {
		if (!tasks.includes('confirm') || (this.#setup.isEnabled?.() ?? true)) return this.save();
		return new PersistError('disabled', this.entry.key, '`enabled` gives false');
	}

	/** Reads the cookie if that is still to be done, and follows other declarations of it. */
	refresh(): void {
		if (this.#users.length > 1) for (const user of [...this.#users, this]) user.save();
		else if (this.entry.state.kind === 'unread') this.save();
	}

	/** A visit that changes nothing sets no cookie, so what a browser would store on load waits. */
	save(): PersistError | undefined {
		if (!this.#scope || this.#isSaving) return;
		this.#isSaving = true;
		try {
			const isEnabled = this.entry.isEnabled();
			const isDue = isEnabled && (this.#followSwitch(this.#scope) || this.entry.isEdited());
			const { entry } = this;
			if (isDue || entry.state.kind === 'resetting') run(entry.save());
			if (isEnabled) entry.receive(entry.store.read() as Text, 'read');
			this.error = entry.problem;
		} catch (thrown) {
			const error = toError('write_failed', this.entry.key, thrown);
			if (error.code !== this.error?.code) report(error, this.#setup.options.onError);
			return (this.error = error);
		} finally {
			this.#isSaving = false;
		}
	}

	wipe(): PersistError | undefined {
		this.entry.reset();
		return this.save();
	}

	overrule(): void {
		this.entry.forget();
		this.save();
	}

	current(): Revision {
		// A state without a cookie is never stored, so it need not be serializable.
		return this.#format.capture({ value: this.#scope ? this.cell.value : null, plain: false });
	}

	take(snapshot: Snapshot): void {
		// The app's serializer may give the same object to each visitor.
		const value = copy(snapshot.value);
		const { projection, restore } = this.#setup;
		if (!projection) return void (this.cell.value = value);
		this.cell.value = restore!(projection.overlay(value, this.cell.value), this.entry.initial);
	}

	initial(): unknown {
		return this.#evaluate();
	}

	restart(initial: unknown): void {
		this.cell.value = copy(initial);
	}

	#join({ users }: RequestScope): void {
		const { address } = this.entry.store.location;
		this.#users = users.get(address) ?? [];
		users.set(address, this.#users);
		if (!this.#users.includes(this)) this.#users.push(this);
	}

	/** Says whether the state has moved. A move away from cookies is left to the browser. */
	#followSwitch(scope: RequestScope): boolean {
		const { entry } = this;
		if (!traitsOf(this.#setup.options).switches) return false;
		if (!hasSwitched(entry, false) || !isOnCookies(this.#setup, entry.key)) return false;
		this.entry = succeed(entry, this.#setup);
		this.#join(scope);
		return true;
	}
}
