import { untrack } from 'svelte';
import { isAccessor, isArray, isObject, type Container } from '../../value/shape.js';

/** Those with news that their readers have not been told. */
const unannounced = new Set<Untouched>();

/** A touch can come in the midst of rendering, where no state may change. So it is told here. */
export function announceTouches(): void {
	if (!unannounced.size) return;
	untrack(() => unannounced.forEach((each) => each.announce()));
	unannounced.clear();
}

let isListing = false;

/** `Reflect.ownKeys` asks for each key's descriptor, which here touches none. */
export function listKeys(live: object): (string | symbol)[] {
	isListing = true;
	try {
		return Reflect.ownKeys(live);
	} finally {
		isListing = false;
	}
}

/**
 * Lies beneath the `$state` proxy of a large list or object, and notes which entries the app has
 * reached for. Svelte never writes to its target.
 * So an entry that was never asked for is still the snapshot that the target
 * holds, and needs no tracking.
 */
export class Untouched {
	readonly target: Container;
	/** What `$state` gets in place of the target. */
	readonly proxy: Container;
	/** The keys that were touched, in that order. Those of a list are numbers. */
	readonly keys: (string | number)[] = [];
	/** Whether the untouched entries are JSON data. */
	plain: boolean;
	/** Whether every item of a list was touched. From then on it is tracked as any other. */
	isSpent = false;
	readonly #touched = new Set<string>();
	readonly #notice: () => void;
	readonly #traps: ProxyHandler<Container>;
	#listening = true;
	/** How many of a list's first items are known to be touched. */
	#touchedUpTo = 0;
	#version = $state(0);

	/** @param revive Makes the live value of an entry, when Svelte first reads it. */
	constructor(
		target: Container,
		plain: boolean,
		revive: (value: object, key: string) => unknown,
		notice: () => void
	) {
		this.target = target;
		this.plain = plain;
		this.#notice = notice;
		this.#traps = {
			// The language itself asks for this after each read, write, deletion and definition.
			getOwnPropertyDescriptor: (_, key) => {
				if (typeof key === 'string' && !this.#touched.has(key) && !isListing) this.#touch(key);
				return Reflect.getOwnPropertyDescriptor(target, key);
			},
			get: (_, key: string, receiver) => {
				const value = Reflect.get(target, key, receiver);
				const isEntry = isObject(value) && Object.hasOwn(target, key);
				return isEntry && (this.plain || !isAccessor(target, key)) ? revive(value, key) : value;
			}
		};
		this.proxy = new Proxy(target, this.#traps);
		// What a getter gives can change without anyone touching it.
		if (!plain && !isArray(target)) {
			for (const key of Object.keys(target)) if (isAccessor(target, key)) this.#touch(key);
		}
	}

	isTouched(key: string | number): boolean {
		return this.isSpent || this.#touched.has(`${key}`);
	}

	/** Makes the running derived depend on the set of touched keys, and on the target. */
	subscribe(): void {
		void this.#version;
	}

	announce(): void {
		this.#version++;
		const { length } = this.target;
		if (this.isSpent || !isArray(this.target) || !length) return;
		while (this.isTouched(this.#touchedUpTo)) this.#touchedUpTo++;
		if (this.#touchedUpTo < (length as number)) return;
		// With nothing left to note, the trap would only slow each read down.
		delete this.#traps.getOwnPropertyDescriptor;
		this.#touched.clear();
		this.keys.length = 0;
		this.isSpent = true;
	}

	/** For the runtime's own work on the target. Nothing can depend on an untouched entry. */
	rewrite(plain: boolean, task: () => void): void {
		this.plain &&= plain;
		this.#listening = false;
		task();
		this.#listening = true;
		unannounced.add(this);
	}

	#touch(key: string): void {
		if (!this.#listening) return;
		this.#touched.add(key);
		const isList = isArray(this.target);
		// A list's length is tracked anyway, and its methods are no entries.
		if (isList && !Number.isInteger(+key)) return;
		this.keys.push(isList ? +key : key);
		unannounced.add(this);
		this.#notice();
	}
}
