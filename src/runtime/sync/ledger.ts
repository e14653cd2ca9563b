import { traitsOf } from '../contracts/location.js';
import type { Text, Write } from '../contracts/options.js';
import { same } from '../value/compare.js';
import type { Entry } from './entry.js';
import { tellTabs } from './members.js';
import type { Task } from './scheduler.js';
import { KEPT_FOR, WriteLog, type Folding, type Told } from './write-log.js';

/** The connection, as its ledger sees it. */
export interface Repairable {
	readonly entry: Entry;
	request(...tasks: Task[]): unknown;
}

/** A repair waits until no tab has written for this long, but no longer than that. */
const QUIET = 50;
const LONGEST_WAIT = 500;

const TAB = /* @__PURE__ */ Math.random().toString(36).slice(2);
let written = 0;

const weakly = (ledger: WeakRef<Ledger>, method: 'settle' | 'trim') => (): void =>
	ledger.deref()?.[method]();

/**
 * `localStorage` has no lock, so two tabs can both read before either has written. The ledger notices
 * that, has the tabs tell each other what they had read, and brings back what was written over. Only
 * an edit leads to a repair, so writing stops when editing does.
 */
export class Ledger {
	readonly #connection: Repairable;
	readonly #tell: (writes: Told[]) => void;
	readonly #log = new WriteLog();
	/** This connection's recent writes that other tabs have not been told of. */
	#untold: Told[] = [];
	#wroteAt = -Infinity;
	#isRepairing = false;
	/** Since when there is news of an edit that no repair has taken into account. */
	#newsSince: number | undefined;
	#settling: ReturnType<typeof setTimeout> | undefined;
	#trimming: ReturnType<typeof setTimeout> | undefined;

	readonly #folding: Folding = {
		valueOf: (text: Text) => {
			const { store, format, initial } = this.#connection.entry;
			const found = text === undefined ? text : store.decode(text);
			return format.capture(found?.snapshot ?? { value: initial, plain: false }).value();
		},
		merge: (...sides) => this.#connection.entry.merge(...sides, { removalWins: true })
	};

	constructor(connection: Repairable, tell: (writes: Told[]) => void) {
		this.#connection = connection;
		this.#tell = tell;
	}

	wrote({ before, after }: Write): Told {
		// Ids sort in the order of a tab's writes.
		const id = `${TAB}-${1e12 + written++}`;
		const told = { before, after, id, at: Date.now(), isRepair: this.#isRepairing };
		this.#wroteAt = told.at;
		this.#untold.push(told);
		this.saw(told);
		return told;
	}

	/** A write of this page. */
	saw(write: Write): void {
		this.#log.add({ id: TAB, at: Date.now(), ...write });
		this.#react(write, true);
	}

	/** The browser's event. */
	heard(write?: Write): void {
		if (write) this.#react(write, this.#log.add({ ...write, at: Date.now() }));
	}

	told(writes: Told[]): void {
		for (const write of writes) this.#log.correct(write);
		for (const write of writes) this.#react(write, true);
	}

	/** Makes the repair that is due, if any. */
	settle(): void {
		if (this.#newsSince === undefined) return;
		const { entry } = this.#connection;
		// A repair must hold no edit of its own.
		this.#connection.request('read', 'save');
		const { state } = entry;
		if (state.kind !== 'saved' || entry.isEdited() || !this.#log.has(state.text)) return;
		this.#newsSince = undefined;
		try {
			const whole = this.#log.fold(this.#folding, state.text);
			if (!whole || same(whole.value, state.base.value())) return;
			entry.local.take({ value: entry.format.restore(whole.value, entry.initial), plain: false });
			this.#isRepairing = true;
			this.#connection.request('save');
		} catch {
			// A text among them cannot be used, which was reported when it came.
		} finally {
			this.#isRepairing = false;
		}
	}

	trim(): void {
		try {
			this.#log.trim(Date.now(), this.#folding);
		} catch {
			this.#log.trim(Infinity, this.#folding);
		}
		this.#untold = this.#untold.filter(({ after }) => this.#log.has(after));
		clearTimeout(this.#trimming);
		this.#trimming = undefined;
		if (this.#log.isEmpty) this.#newsSince = undefined;
		else this.#trimming = setTimeout(weakly(new WeakRef(this), 'trim'), KEPT_FOR);
	}

	#react({ after, isRepair }: Write, isNews: boolean): void {
		if (after === undefined) this.#untold = [];
		if (!this.#trimming || this.#log.isOverfull) this.trim();
		if (!this.#log.isContested) return;
		if (this.#untold.length) this.#tell(this.#untold.splice(0));

		// Tabs that have only looked on leave the repair to those that wrote.
		const now = Date.now();
		if (isNews && !isRepair && now < this.#wroteAt + KEPT_FOR) this.#newsSince ??= now;
		if (this.#newsSince === undefined) return;
		const wait = Math.min(QUIET, this.#newsSince + LONGEST_WAIT - now);
		clearTimeout(this.#settling);
		this.#settling = setTimeout(weakly(new WeakRef(this), 'settle'), wait);
	}
}

export function createLedger(connection: Repairable): Ledger | undefined {
	const { options, store } = connection.entry;
	const { storage, address } = store.location;
	if (options.sync === false || traitsOf(storage).name !== 'localStorage') return;
	return new Ledger(connection, (writes) => tellTabs({ type: 'writes', address, writes }));
}
