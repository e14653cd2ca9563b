import { checksum } from '../../base/checksum.js';

/** One change of a `switchStorage`. */
export class Switch {
	/** True once the value has reached the new storage. Until then, the old one wins. */
	isComplete = false;
	/** The checksums of the texts that the variable has written or taken in, since a move was last whole. */
	readonly own: Set<number>;

	constructor(unfinished?: Switch) {
		this.own = new Set(unfinished?.own);
	}

	claim(text: unknown): void {
		if (typeof text === 'string') this.own.add(checksum(text));
	}

	/** Moves that fail half way leave such copies behind. None of them is newer than the variable. */
	isOwn(text: unknown): boolean {
		return typeof text === 'string' && this.own.has(checksum(text));
	}
}
