import { PersistError, report, toError } from '../base/errors.js';
import { run } from '../base/job.js';
import type { Text } from '../base/options.js';
import type { CookieUser, RequestScope } from '../base/request-scope.js';
import { capture } from '../core/codec.js';
import { Entry, isEnabled, type Holder, type Task } from '../core/entry.js';
import { extensionBeneath, extensionOf } from '../features/extension.js';
import type { Setup } from '../core/variable.js';
import { changeStore, hasSwitched } from '../features/moves/switches.js';
import { copy } from '../value/instances.js';

/** Where a request's value is kept. */
export interface Cell {
	value: unknown;
}

/** For an entry that has no cookie. */
const NOWHERE = { storageRead: () => undefined, storageWrite() {} };

const logged = new Set<string>();

/** Visitors can choose keys and causes, so neither the set nor a line may grow freely. */
function logOnce(error: PersistError): void {
	const id = error.code + error.key;
	if (logged.has(id)) return;
	if (logged.size > 1000) logged.clear();
	logged.add(id);
	console.error(`${error}`);
}

export const isPerRequest = ({ options }: Setup, key: string): boolean =>
	!!extensionBeneath(options, key).perRequest;

/** A variable's value and cookie for one request. Without a scope, it touches no storage. */
export class RequestEntry extends Entry implements CookieUser {
	readonly #place: { cell: Cell };
	readonly #setup: Setup;
	readonly #scope: RequestScope | undefined;
	/** All the request's entries on this cookie. */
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
		const { codec, restore, mapping } = setup;
		const place = { cell };
		const toData = (value: unknown): unknown => (mapping ? mapping.toData(value) : value);
		// The app's serializer and `initial` may give the same object each time, which no request may change.
		const toOwn = (data: unknown): unknown =>
			mapping ? mapping.toLive(data, initial) : copy(data);
		let initial = toData(evaluate());
		const holder: Holder = {
			// A value without a cookie is never stored, so it need not be serializable.
			payload: () => (scope ? capture(codec, toData(place.cell.value)) : undefined),
			take(value) {
				const whole = codec.overlay ? codec.overlay(value, toData(place.cell.value)) : value;
				place.cell.value = toOwn(codec.overlay && restore ? restore(whole, initial) : whole);
			},
			initial() {
				initial = toData(evaluate());
				return initial;
			},
			restart: (fresh) => void (place.cell.value = toOwn(fresh))
		};
		const options = { ...setup.options, onError: setup.options.onError ?? logOnce };
		holder.restart(initial, 'start');
		super(key, scope ? { ...setup, options } : { options: NOWHERE, codec }, holder, initial);
		this.isReady = true;
		this.#place = place;
		this.#setup = setup;
		this.#scope = scope;
		if (scope) this.#join(scope);
	}

	get cell(): Cell {
		return this.#place.cell;
	}

	set cell(cell: Cell) {
		this.#place.cell = cell;
	}

	override get pending(): boolean {
		return this.isEdited();
	}

	override request(...tasks: Task[]): PersistError | undefined {
		if (!tasks.includes('confirm')) return this.save();
		if (this.#setup.isEnabled?.() === false) {
			return new PersistError('disabled', this.key, '`enabled` gives false');
		}
		const error = this.save();
		const { sent, changes } = this.#scope ?? {};
		const { address } = this.location;
		if (error || !sent || sent.get(address) === changes!.get(address)) return error;
		return new PersistError('write_failed', this.key, "the response's headers have been sent");
	}

	/** Reads the cookie if that is still to be done, and follows other declarations of it. */
	refresh(): void {
		if (this.#users.length > 1) for (const user of [...this.#users, this]) user.save();
		else if (this.known.isUnread) this.save();
	}

	/** A visit that changes nothing sets no cookie, so what a browser would store on load waits. */
	save(): PersistError | undefined {
		if (!this.#scope || this.#isSaving) return;
		this.#isSaving = true;
		try {
			const isAllowed = isEnabled(this);
			const isDue = isAllowed && (this.#followSwitch(this.#scope) || this.isEdited());
			if (isDue || this.known.isReset) run(this.write());
			if (isAllowed) this.receive(this.store.read() as Text);
			this.failure = undefined;
		} catch (thrown) {
			const error = toError('write_failed', this.key, thrown);
			if (error.code !== this.error?.code) report(error, this.options.onError);
			this.failure = error;
			return error;
		} finally {
			this.#isSaving = false;
		}
	}

	/** Drops unsaved edits and all that is known of the cookie, as if the variable were new. */
	overrule(): void {
		this.holder.restart(this.renewInitial(), 'storage');
		this.markUnread(this.holder.payload());
		this.save();
	}

	#join({ users }: RequestScope): void {
		const { address } = this.location;
		this.#users = users.get(address) ?? [];
		users.set(address, this.#users);
		if (!this.#users.includes(this)) this.#users.push(this);
	}

	/** Returns true if the value has moved. A move away from cookies is left to the browser. */
	#followSwitch(scope: RequestScope): boolean {
		if (!extensionOf(this.options).switches) return false;
		if (!hasSwitched(this, false) || !isPerRequest(this.#setup, this.key)) return false;
		changeStore(this, this.#setup.createStore!(this));
		this.#join(scope);
		return true;
	}
}
