import { identityOf, type Location } from '../contracts/location.js';
import { createEmitter, type Emitter } from '../platform/emitter.js';

/** On the global object, so that two bundles on one page share it. */
const page = globalThis as { __sveltePersistRuneWrites?: Emitter<Write> };

interface Write {
	storage: unknown;
	writer: unknown;
}

const writes = (): Emitter<Write> => (page.__sveltePersistRuneWrites ??= createEmitter());

/** Tells the other declarations of an entry on this page that it was written. */
export function tellSiblings({ storage, address }: Location, writer: unknown): void {
	writes().emit(address, { storage: identityOf(storage), writer });
}

export const onWrite = (address: string, listener: (write: Write) => void): (() => void) =>
	writes().on(address, listener);
