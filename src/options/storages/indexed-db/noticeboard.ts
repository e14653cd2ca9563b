import { guestKeys } from '../../../runtime/platform/guests.js';
import { GUEST } from '../../../runtime/platform/web-storage.js';

/** Where a note hangs. Each has a key of its own, since several tabs can close in the same instant. */
export interface Pin {
	id: string;
	key: string;
}

/** The closing notes of one object store. They are in `localStorage`, which a closing page can write. */
export class Noticeboard {
	readonly #prefix: string;
	readonly #onPinned: (key: string) => void;
	/** Listing `localStorage` is too slow to do for each read. */
	#pins: Pin[] | undefined;
	#isListening = false;

	constructor(name: string, onPinned: (key: string) => void) {
		this.#prefix = `closing:${name}:`;
		this.#onPinned = onPinned;
	}

	keys(): string[] {
		this.#pins = undefined;
		return this.#all().map(({ key }) => key);
	}

	/** The oldest first. */
	pinsOf(key: string): Pin[] {
		return this.#all().filter((pin) => pin.key === key);
	}

	read(pin: Pin): string | undefined {
		return localStorage.getItem(this.#nameOf(pin)) ?? undefined;
	}

	/** It throws if `localStorage` is full or absent. */
	pin(key: string, text: string): Pin {
		const pin = { key, id: Date.now().toString(36) + Math.random().toString(36).slice(2) };
		localStorage.setItem(this.#nameOf(pin), text);
		this.#pins = undefined;
		return pin;
	}

	remove(pin: Pin): void {
		localStorage.removeItem(this.#nameOf(pin));
		this.#pins = undefined;
	}

	#nameOf({ id, key }: Pin): string {
		return `${GUEST}${this.#prefix}${id}:${key}`;
	}

	#parse(name: string): Pin {
		const [id, key] = name.split(/:(.*)/s);
		return { id, key };
	}

	#all(): Pin[] {
		if (!this.#isListening) this.#listen();
		return (this.#pins ??= guestKeys(this.#prefix)
			.sort()
			.map((name) => this.#parse(name)));
	}

	#listen(): void {
		this.#isListening = true;
		const start = GUEST + this.#prefix;
		addEventListener('pageshow', () => (this.#pins = undefined));
		addEventListener('storage', ({ key, newValue }) => {
			if (!key?.startsWith(start)) return;
			this.#pins = undefined;
			if (newValue) this.#onPinned(this.#parse(key.slice(start.length)).key);
		});
	}
}
