import type { Text } from '../contracts/options.js';
import { checksum } from '../format/checksum.js';

/** What an entry inherits from the one before it, when a `switchStorage` has changed. */
export class Handover {
	/** The end of the former connection's work. */
	done: unknown;
	/** Whether the value has reached the new storage. Until then, the old one wins. */
	isComplete = false;
	/** The checksums of the texts that the variable has written or taken in, since a move was last whole. */
	readonly #own = new Set<number>();

	/** Whether the variable is known to have had an entry in a former storage. */
	get hasTexts(): boolean {
		return this.#own.size > 0;
	}

	inherit(unfinished: Handover): void {
		for (const sum of unfinished.#own) this.#own.add(sum);
	}

	claim(text: Text): void {
		if (typeof text === 'string') this.#own.add(checksum(text));
	}

	/** Moves that fail half way leave such copies behind. None of them is newer than the variable. */
	isOwn(text: string): boolean {
		return typeof text === 'string' && this.#own.has(checksum(text));
	}
}
