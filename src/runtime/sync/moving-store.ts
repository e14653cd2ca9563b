import { toError, type PersistError } from '../contracts/errors.js';
import { run, type Job } from '../contracts/job.js';
import { isSamePlace, present, type Location } from '../contracts/location.js';
import type { Text, Update } from '../contracts/options.js';
import { IN_BROWSER } from '../contracts/side.js';
import type { Decoded } from '../format/format.js';
import { areEqual, type Revision } from '../format/revision.js';
import type { Snapshot } from '../value/snapshot.js';
import type { EntryStore, StoreOwner } from './entry-store.js';
import { canUnwrap, rewrap, rewrapBackups, vacate } from './former-place.js';
import type { Handover } from './handover.js';
import { settledOf } from './state.js';

/** A text, and the store that it was found in. */
interface Find {
	store: EntryStore;
	text: string;
}

/** What a store makes of a text. With neither a value nor an error, it has expired. */
interface Reading extends Find {
	found?: Decoded;
	error?: PersistError;
	/** The variable has left it behind in a switch. */
	isOwn?: boolean;
}

/** Why a former place could not be read. If it is occupied, the move has to be tried again. */
interface Failure {
	error: unknown;
	isOccupied: boolean;
}

/**
 * For `from` and `switchStorage`. While a former place holds something, the entry sees one text that
 * stands for all places. Its value counts as outdated, and so is written to the new place. Only then
 * are the former ones emptied.
 */
export class MovingStore implements EntryStore {
	readonly location: Location;
	readonly #target: EntryStore;
	readonly #owner: StoreOwner;
	/** Former stores at other places, and those that read the target's place in another way. */
	readonly #elsewhere: EntryStore[];
	readonly #inPlace: EntryStore[];
	readonly #handover: Handover | undefined;
	/** What other places held when they were last read, or `undefined` before that. */
	#left: Find[] | undefined;
	/** Those that are known to hold something, and so have to be emptied. */
	#occupied = new Set<EntryStore>();
	#failure: Failure | undefined;
	#view: { text: string; held: Text } | undefined;
	/** What has to be backed up before the text that was last decoded is replaced. */
	#spares: { text: string; readings: Reading[] } | undefined;
	#hasEncoded = false;

	constructor(target: EntryStore, formers: EntryStore[], owner: StoreOwner, handover?: Handover) {
		this.location = target.location;
		this.#target = target;
		this.#owner = owner;
		this.#inPlace = formers.filter(({ location }) => isSamePlace(location, target.location));
		this.#elsewhere = formers.filter((former) => !this.#inPlace.includes(former));
		this.#handover = handover;
	}

	/** The former stores that may still hold something. */
	get unfinished(): EntryStore[] {
		return this.#left && !this.#failure ? this.#left.map(({ store }) => store) : this.#elsewhere;
	}

	/** Whether it is a switch, and the value has not reached the new storage. */
	get #isSwitching(): boolean {
		return this.#handover?.isComplete === false;
	}

	read(): unknown {
		return run(this.#read());
	}

	*update(change: Update): Job {
		// The former places go first, or a reset that is cut off would bring their value back.
		if (change.resets) yield* this.#emptyFormers();
		else yield* this.#readFormers();

		let hasMoved = false;
		const move: Update = (held) => {
			const seen = this.#viewOf(held);
			this.#hasEncoded = false;
			const next = change(seen);
			hasMoved = next !== seen || (this.#hasEncoded && this.#isSwitching && !this.#left!.length);
			// The same text may need other cookie attributes.
			move.insists = change.insists || (hasMoved && this.#isSwitching);
			return next === seen ? held : next;
		};
		move.resets = change.resets;
		if (!this.#left!.length) move.lastSeen = change.lastSeen;
		yield* this.#target.update(move);
		if (!hasMoved) return;

		// Other tabs should hear of what has caused a switch before they hear of the removal.
		if (IN_BROWSER && this.#isSwitching && this.#left!.length) yield Promise.resolve().then();
		if (this.#handover) this.#handover.isComplete = true;
		for (const { store, text } of this.#left!) {
			yield* vacate(store, text, this.#target);
			this.#occupied.delete(store);
		}
		if (this.#failure?.isOccupied) throw this.#failure.error;
	}

	decode(text: string): Decoded | undefined {
		const isView = this.#view?.text === text;
		const held = isView ? this.#view!.held : text;
		const here = held === undefined ? undefined : this.#readHere(held);
		if (here?.error && here.error.code !== 'unreadable') {
			this.#spares = { text, readings: [here] };
			throw here.error;
		}
		const others = (isView ? this.#left! : []).map((find) => this.#refresh(this.#attempt(find)));
		const all = here ? [this.#isSwitching ? this.#refresh(here) : here, ...others] : others;

		// A variable that was never changed has nothing to bring along.
		const blank = { value: this.#owner.initial, plain: false };
		const matters = ({ found }: Reading): boolean =>
			!found || !this.#areEqual(found.snapshot, blank);
		const brought = this.#isSwitching ? others.filter((each) => each.found && matters(each)) : [];
		const winner = brought.find(({ isOwn }) => !isOwn) ?? brought[0];
		const chosen =
			winner ?? all.find(({ found }) => found) ?? all.find(({ error }) => error) ?? all[0];
		const { found, error } = chosen;

		const readings = all.filter((reading) => {
			if (!reading.found) return !!reading.error;
			if (reading === chosen) return reading.found.doubtful;
			return (
				!reading.isOwn &&
				matters(reading) &&
				!this.#areEqual(reading.found.snapshot, found!.snapshot)
			);
		});
		this.#spares = { text, readings };
		if (error) throw error;
		const moves = isView || chosen.store !== this.#target || this.#isSwitching;
		if (found && moves) this.#handover?.claim(chosen.text);
		return found && { ...found, outdated: found.outdated || moves, doubtful: readings.length > 0 };
	}

	encode(revision: Revision, changedAt: number): Text {
		this.#hasEncoded = true;
		const text = this.#target.encode(revision, changedAt);
		if (this.#isSwitching || this.unfinished.length) this.#handover?.claim(text);
		return text;
	}

	*backUp(text: string): Job {
		const spares = this.#spares?.text === text ? this.#spares.readings : [];
		const held = this.#view?.text === text ? this.#view.held : text;
		const own = held === undefined ? [] : [{ store: this.#target, text: held }];
		for (const spare of spares.length ? spares : own) yield* this.#backUp(spare);
	}

	*dropBackups(): Job {
		for (const store of [this.#target, ...this.#elsewhere]) yield* store.dropBackups();
	}

	leave(): void {
		this.#target.leave?.();
	}

	/** The former places come first: one that is empty then shows that the new one was written. */
	*#read(): Job<unknown> {
		yield* this.#readFormers();
		return this.#viewOf(present(yield this.#target.read()));
	}

	*#readFormers(): Job {
		if (!this.#left) yield* this.#prepare();
		const left: Find[] = [];
		let failure: Failure | undefined;
		for (const store of this.unfinished) {
			try {
				const text = present(yield store.read());
				if (text !== undefined) left.push({ store, text });
				this.#occupied[text === undefined ? 'delete' : 'add'](store);
			} catch (error) {
				if (!failure?.isOccupied) failure = { error, isOccupied: this.#occupied.has(store) };
			}
		}
		this.#left = left;
		this.#failure = failure;
	}

	*#prepare(): Job {
		yield this.#handover?.done;
		if (this.#handover?.hasTexts) this.#occupied = new Set(this.#elsewhere);
		for (const store of this.#inPlace) if (store.collect) yield* store.collect();
		if (!this.#inPlace.length || !this.location.wrap) return;
		yield* rewrapBackups(
			this.#inPlace.map(({ location }) => location),
			this.location
		);
	}

	*#emptyFormers(): Job {
		yield this.#handover?.done;
		const remove: Update = Object.assign(() => undefined, { resets: true });
		for (const store of this.#elsewhere) yield* store.update(remove);
		this.#left = [];
		this.#occupied.clear();
		this.#failure = undefined;
	}

	#viewOf(held: Text): Text {
		const failure = this.#failure;
		// Neither the initial value, nor in a switch an older one, may replace what is only out of reach.
		const mayHaveValue = failure && (this.#handover?.hasTexts ?? true);
		if (mayHaveValue && (held === undefined || this.#isSwitching)) {
			throw toError('read_failed', '', failure.error);
		}

		const texts = this.#left!.map(({ text }) => text);
		const isText = held === undefined || typeof held === 'string';
		const isUnfinished = texts.length > 0 || (failure?.isOccupied && held !== undefined);
		// The same texts mean something else once a switch is complete.
		const text = isUnfinished && isText && JSON.stringify([this.#isSwitching, held, texts]);
		this.#view = text ? { text: `~moving${text}`, held } : undefined;
		return this.#view?.text ?? held;
	}

	/** The target's own reading, unless that fails or is in doubt, and a former way does better. */
	#readHere(text: string): Reading {
		const own = this.#attempt({ store: this.#target, text });
		if (own.error ? own.error.code === 'newer_version' : !own.found?.doubtful) return own;
		for (const store of this.#inPlace) {
			const former = this.#attempt({ store, text });
			if (own.error ? former.error?.code !== 'unreadable' : former.found?.doubtful === false) {
				return former;
			}
		}
		return own;
	}

	/** A copy that the variable has left behind stands for its base, however old it is. */
	#refresh(reading: Reading): Reading {
		if (!reading.found || !this.#handover?.isOwn(reading.text)) return reading;
		const { format, state, initial } = this.#owner;
		const value = format.restore(settledOf(state).base.value(), initial);
		const found = { ...reading.found, snapshot: { value, plain: false } };
		return { ...reading, found, isOwn: true };
	}

	#attempt(find: Find): Reading {
		try {
			return { ...find, found: find.store.decode(find.text) };
		} catch (error) {
			return { ...find, error: toError('unreadable', '', error) };
		}
	}

	#areEqual(a: Snapshot, b: Snapshot): boolean {
		const { format } = this.#owner;
		const capture = ({ value }: Snapshot): Revision => format.capture({ value, plain: false });
		return areEqual(capture(a), capture(b));
	}

	*#backUp({ store, text }: Find): Job {
		const { location } = store;
		const isHere = isSamePlace(location, this.location);
		if (isHere && (!this.#inPlace.length || canUnwrap(this.location, text))) {
			return yield* this.#target.backUp(text);
		}
		// A store's own text may be only the head of a journal.
		const whole = present(yield location.storage.storageRead(location.address)) ?? text;
		const formers = isHere ? this.#inPlace.map((former) => former.location) : [location];
		yield* this.#target.backUp(rewrap(whole, formers, this.location));
	}
}
