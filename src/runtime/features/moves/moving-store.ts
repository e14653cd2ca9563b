import { IN_BROWSER } from '../../base/environment.js';
import { toError, type PersistError } from '../../base/errors.js';
import { run, type Job } from '../../base/job.js';
import type { Text } from '../../base/options.js';
import { isSamePlace, present, put, type Location } from '../../base/storage.js';
import {
	capture,
	isSamePayload,
	toValue,
	dataOf,
	type Decoded,
	type Payload,
	type Snapshot
} from '../../core/codec.js';
import type { Occasion, Store, StoreContext } from '../../core/store.js';
import { isVisible } from '../extension.js';
import { canUnwrap, rewrap, rewrapBackups, vacate } from './old-place.js';
import type { Switch } from './switch.js';

/** A text, and the store that it was found in. */
interface Find {
	store: Store;
	text: string;
}

/** What a store makes of a text. With neither a value nor an error, it has expired. */
interface Attempt extends Find {
	found?: Decoded;
	error?: PersistError;
	/** The variable has left it behind in a switch. */
	isOwn?: boolean;
}

/** Why an old place could not be read. If it is occupied, the move has to be tried again. */
interface Failure {
	error: unknown;
	isOccupied: boolean;
}

/**
 * For `from` and `switchStorage`. While an old place holds something, the entry sees one text that
 * stands for all places. Its value counts as outdated, and so is written to the new place. Only then
 * are the old ones emptied.
 */
export class MovingStore implements Store, Record<keyof Store, unknown> {
	readonly location: Location;
	readonly switch: Switch | undefined;
	readonly #target: Store;
	readonly #context: StoreContext;
	/** Old stores at other places, and those that read the target's place in another way. */
	readonly #elsewhere: Store[];
	readonly #inPlace: Store[];
	/** What other places held when they were last read, or `undefined` before that. */
	#left: Find[] | undefined;
	/** Those that are known to hold something, and so have to be emptied. */
	#occupied = new Set<Store>();
	#failure: Failure | undefined;
	#view: { text: string; held: Text } | undefined;
	/** What has to be backed up before the text that was last decoded is replaced. */
	#toBackUp: { text: string; attempts: Attempt[] } | undefined;
	#hasEncoded = false;

	constructor(target: Store, sources: Store[], context: StoreContext, change?: Switch) {
		this.location = target.location;
		this.#target = target;
		this.#context = context;
		this.#inPlace = sources.filter(({ location }) => isSamePlace(location, target.location));
		this.#elsewhere = sources.filter((source) => !this.#inPlace.includes(source));
		this.switch = change;
	}

	get otherStores(): Store[] {
		return [...this.#elsewhere, ...(this.#target.otherStores ?? [])];
	}

	/** The old stores that may still hold something. */
	get unfinished(): Store[] {
		return this.#left && !this.#failure ? this.#left.map(({ store }) => store) : this.#elsewhere;
	}

	/** True if it is a switch, and the value has not reached the new storage. */
	get #isSwitching(): boolean {
		return this.switch?.isComplete === false;
	}

	read(): unknown {
		return run(this.#read());
	}

	*update(change: (text: Text) => Text, occasion: Occasion): Job {
		// The old places go first, or a reset that is cut off would bring their value back.
		if (occasion.isReset) yield* this.#emptySources();
		else yield* this.#readSources();

		let hasMoved = false;
		let unchanged: Text;
		yield* this.#target.update((held) => {
			const seen = this.#viewOf(held);
			this.#hasEncoded = false;
			const next = change(seen);
			hasMoved = next !== seen || (this.#hasEncoded && this.#isSwitching && !this.#left!.length);
			unchanged = next === held ? next : undefined;
			return next === seen ? held : next;
		}, occasion);
		if (!hasMoved) return;

		// The same text may need other cookie attributes.
		const { storage, address } = this.location;
		if (
			unchanged !== undefined &&
			this.#isSwitching &&
			this.#inPlace.length &&
			!storage.storageUpdate
		) {
			yield put(storage, address, unchanged);
		}
		// Other tabs should hear of what has caused a switch before they hear of the removal.
		if (IN_BROWSER && this.#isSwitching && this.#left!.length) yield Promise.resolve().then();
		if (this.switch) this.switch.isComplete = true;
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
			this.#toBackUp = { text, attempts: [here] };
			throw here.error;
		}
		const others = (isView ? this.#left! : []).map((find) => this.#refresh(this.#attempt(find)));
		const all = here ? [this.#isSwitching ? this.#refresh(here) : here, ...others] : others;

		// A variable that was never changed has nothing to bring along.
		const matters = ({ found }: Attempt): boolean =>
			!found || !this.#areEqual(found.value, this.#context.initial);
		const brought = this.#isSwitching ? others.filter((each) => each.found && matters(each)) : [];
		const winner = brought.find(({ isOwn }) => !isOwn) ?? brought[0];
		const chosen =
			winner ?? all.find(({ found }) => found) ?? all.find(({ error }) => error) ?? all[0];
		const { found, error } = chosen;

		const attempts = all.filter((attempt) => {
			if (!attempt.found) return !!attempt.error;
			if (attempt === chosen) return attempt.found.needsBackup;
			return (
				!attempt.isOwn && matters(attempt) && !this.#areEqual(attempt.found.value, found!.value)
			);
		});
		this.#toBackUp = { text, attempts };
		if (error) throw error;
		const isOutdated = isView || chosen.store !== this.#target || this.#isSwitching;
		// A page that cannot see the new place leaves the move to one that can.
		const moves = isOutdated && isVisible(this.location);
		if (found && moves) this.switch?.claim(chosen.text);
		return (
			found && { ...found, due: moves ? 'store' : found.due, needsBackup: attempts.length > 0 }
		);
	}

	encode(payload: Payload, changedAt: number): Text {
		this.#hasEncoded = true;
		const text = this.#target.encode(payload, changedAt);
		if (this.#isSwitching || this.unfinished.length) this.switch?.claim(text);
		return text;
	}

	*backUp(text: string): Job {
		const attempts = this.#toBackUp?.text === text ? this.#toBackUp.attempts : [];
		const held = this.#view?.text === text ? this.#view.held : text;
		const own = held === undefined ? [] : [{ store: this.#target, text: held }];
		for (const each of attempts.length ? attempts : own) yield* this.#backUp(each);
	}

	snapshot(value: unknown): Snapshot | undefined {
		return this.#target.snapshot?.(value);
	}

	leave(): void {
		this.#target.leave?.();
	}

	*collect(): Job {
		if (this.#target.collect) yield* this.#target.collect();
	}

	takesInitial(): boolean {
		return this.#target.takesInitial?.() ?? true;
	}

	get isBatched(): boolean {
		return !!this.#target.isBatched;
	}

	get isUnconfirmed(): boolean {
		return !!this.#target.isUnconfirmed;
	}

	get check(): Store['check'] {
		return this.#target.check;
	}

	inspect(): unknown {
		const { storage, address } = this.location;
		return this.#target.inspect ? this.#target.inspect() : storage.storageRead(address);
	}

	/** The old places come first: one that is empty then shows that the new one was written. */
	*#read(): Job<unknown> {
		yield* this.#readSources();
		return this.#viewOf(present(yield this.#target.read()));
	}

	*#readSources(): Job {
		if (!this.#left) yield* this.#prepare();
		const left: Find[] = [];
		let failure: Failure | undefined;
		for (const store of this.unfinished) {
			try {
				const text = present(yield store.read());
				if (text !== undefined) left.push({ store, text });
				if (text === undefined) this.#occupied.delete(store);
				else this.#occupied.add(store);
			} catch (error) {
				if (!failure?.isOccupied) failure = { error, isOccupied: this.#occupied.has(store) };
			}
		}
		this.#left = left;
		this.#failure = failure;
	}

	*#prepare(): Job {
		if (this.switch?.own.size) this.#occupied = new Set(this.#elsewhere);
		for (const store of this.#inPlace) if (store.collect) yield* store.collect();
		if (!this.#inPlace.length || !this.location.wrap) return;
		yield* rewrapBackups(
			this.#inPlace.map(({ location }) => location),
			this.location
		);
	}

	*#emptySources(): Job {
		for (const store of this.#elsewhere) yield* store.update(() => undefined, { isReset: true });
		this.#left = [];
		this.#occupied.clear();
		this.#failure = undefined;
	}

	#viewOf(held: Text): Text {
		const failure = this.#failure;
		// Neither the initial value, nor in a switch an older one, may replace what is only out of reach.
		const mayHaveValue = failure && (!this.switch || this.switch.own.size > 0);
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

	/** The target's own attempt, unless that fails or is ambiguous, and an old way does better. */
	#readHere(text: string): Attempt {
		const own = this.#attempt({ store: this.#target, text });
		if (own.error ? own.error.code === 'newer_version' : !own.found?.needsBackup) return own;
		for (const store of this.#inPlace) {
			const source = this.#attempt({ store, text });
			if (
				own.error ? source.error?.code !== 'unreadable' : source.found && !source.found.needsBackup
			) {
				return source;
			}
		}
		return own;
	}

	/** A copy that the variable has left behind stands for its base, however old it is. */
	#refresh(attempt: Attempt): Attempt {
		if (!attempt.found || !this.switch?.isOwn(attempt.text)) return attempt;
		const { codec, known } = this.#context;
		const value = toValue(this.#context, dataOf(codec, known.base));
		return { ...attempt, found: { ...attempt.found, value }, isOwn: true };
	}

	#attempt(find: Find): Attempt {
		try {
			return { ...find, found: find.store.decode(find.text) };
		} catch (error) {
			return { ...find, error: toError('unreadable', '', error) };
		}
	}

	#areEqual(a: unknown, b: unknown): boolean {
		const { codec } = this.#context;
		return isSamePayload(capture(codec, a), capture(codec, b));
	}

	*#backUp({ store, text }: Find): Job {
		const { location } = store;
		const isHere = isSamePlace(location, this.location);
		if (isHere && (!this.#inPlace.length || canUnwrap(this.location, text))) {
			return yield* this.#target.backUp(text);
		}
		// A store's own text may be only the head of a journal.
		const held: unknown = yield location.storage.storageRead(location.address);
		const whole = typeof held === 'string' ? (present(held) ?? text) : text;
		// What is not text is never removed from its place.
		if (typeof whole !== 'string') return;
		const sources = isHere ? this.#inPlace.map((source) => source.location) : [location];
		yield* this.#target.backUp(rewrap(whole, sources, this.location));
	}
}
