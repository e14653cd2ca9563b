import { report, toError, type PersistError } from '../contracts/errors.js';
import { run } from '../contracts/job.js';
import type { Text } from '../contracts/options.js';
import { Format } from '../format/format.js';
import type { Revision } from '../format/revision.js';
import type { CookieUser, RequestScope } from '../platform/request-scope.js';
import type { Entry, Local } from '../sync/entry.js';
import { copy } from '../value/copy.js';
import type { Snapshot } from '../value/snapshot.js';
import { createEntry } from '../variable/create-entry.js';
import type { Setup } from '../variable/setup.js';
import type { Link } from '../variable/variable.js';

/** Where a state's value is kept. */
export interface Cell {
	value: unknown;
}

/** For a state that has no cookie. */
const NOWHERE = { storageRead: () => undefined, storageWrite() {} };

/** A variable's value and cookie for one request. Without a scope, it touches no storage. */
export class RequestState implements Link, Local, CookieUser {
	readonly entry: Entry;
	readonly ready = true;
	cell: Cell;
	error: PersistError | undefined;
	readonly #setup: Setup;
	readonly #format: Format;
	readonly #evaluate: () => unknown;
	readonly #hasCookie: boolean;
	/** All the request's states on this cookie, if it has one. */
	readonly #users: CookieUser[] | undefined;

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
		this.#hasCookie = !!scope;
		const options = scope ? setup.options : { ...setup.options, ...NOWHERE };
		this.entry = createEntry(key, { ...setup, options }, this.#format, this, initial);
		if (!scope) return;

		const { address } = this.entry.store.location;
		this.#users = scope.users.get(address) ?? [];
		scope.users.set(address, this.#users);
		this.#users.push(this);
		for (const user of this.#users) user.save();
	}

	get pending(): boolean {
		return !!this.#users && this.entry.isEdited();
	}

	request(): PersistError | undefined {
		return this.save();
	}

	/** Brings the state into step with other declarations of its cookie. */
	refresh(): void {
		if (!this.#users || this.#users.length === 1) return;
		for (const user of [...this.#users, this]) user.save();
	}

	/** A visit that changes nothing sets no cookie, so what a browser would store on load waits. */
	save(): PersistError | undefined {
		if (!this.#users) return;
		const { entry } = this;
		try {
			if (entry.state.kind === 'resetting' || entry.isEdited()) run(entry.save());
			entry.receive(entry.store.read() as Text, 'read');
			this.error = entry.problem;
		} catch (thrown) {
			const error = toError('write_failed', entry.key, thrown);
			if (error.code !== this.error?.code) report(error, this.#setup.options.onError);
			return (this.error = error);
		}
	}

	overrule(): void {
		this.entry.forget();
		this.save();
	}

	current(): Revision {
		// A state without a cookie is never stored, so it need not be serializable.
		return this.#format.capture({ value: this.#hasCookie ? this.cell.value : null, plain: false });
	}

	take({ value }: Snapshot): void {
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
}
