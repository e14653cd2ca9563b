// What a closing page writes down of an edit that IndexedDB has not stored, and where it keeps that.
import { checksum } from '../../../runtime/base/checksum.js';
import type { Text } from '../../../runtime/base/options.js';
import { RESERVED, reservedKeys } from '../web.js';
import type { Head } from './journal.js';

export interface ClosingNote {
	version: number;
	changedAt: number;
	/**
	 * The checksums of the texts that the entry was thought to hold: the last for certain, and that of
	 * a write whose outcome was not known.
	 */
	expected: number[];
	/** What the edit started from: a payload, or a state of the journal. */
	base?: string | Head;
	/**
	 * That write, if any, and then the variable. Each is a payload, or `null` for no value. On a journal,
	 * each is a change.
	 */
	steps: (string | null)[];
	/** The expected text has to be backed up first. */
	backsUp?: boolean;
}

export const checksumOf = (text: Text): number => (text === undefined ? -1 : checksum(text));

/** Each note has an id of its own, since several tabs can close in the same instant. */
export interface NoteName {
	id: string;
	key: string;
}

export const createName = (key: string): NoteName => ({
	key,
	id: Date.now().toString(36) + Math.random().toString(36).slice(2)
});

function parseName(name: string): NoteName {
	const [id, key] = name.split(/:(.*)/s);
	return { id, key };
}

/** The closing notes of one object store. They are in `localStorage`, which a closing page can write. */
export class ClosingNotes {
	readonly #prefix: string;
	readonly #onAdded: (key: string) => void;
	/** Listing `localStorage` is too slow to do for each read. */
	#names: NoteName[] | undefined;
	#isListening = false;

	constructor(store: string, onAdded: (key: string) => void) {
		this.#prefix = `closing:${store}:`;
		this.#onAdded = onAdded;
	}

	keys(): string[] {
		this.#names = undefined;
		return this.#all().map(({ key }) => key);
	}

	/** The oldest first. */
	namesOf(key: string): NoteName[] {
		return this.#all().filter((name) => name.key === key);
	}

	read(name: NoteName): Text {
		return localStorage.getItem(this.#print(name)) ?? undefined;
	}

	/** It throws if `localStorage` is full or absent. */
	write(name: NoteName, text: string): void {
		this.#names = undefined;
		localStorage.setItem(this.#print(name), text);
	}

	remove(name: NoteName): void {
		localStorage.removeItem(this.#print(name));
		this.#names = undefined;
	}

	#print({ id, key }: NoteName): string {
		return `${RESERVED}${this.#prefix}${id}:${key}`;
	}

	#all(): NoteName[] {
		if (!this.#isListening) this.#listen();
		return (this.#names ??= reservedKeys(this.#prefix).sort().map(parseName));
	}

	#listen(): void {
		this.#isListening = true;
		const start = RESERVED + this.#prefix;
		addEventListener('pageshow', () => (this.#names = undefined));
		addEventListener('storage', ({ key, newValue }) => {
			if (!key?.startsWith(start)) return;
			this.#names = undefined;
			if (newValue) this.#onAdded(parseName(key.slice(start.length)).key);
		});
	}
}
