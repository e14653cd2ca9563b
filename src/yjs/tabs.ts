// Tabs that are offline share a document's copy, and follow each other through channels.
import * as Y from 'yjs';
import { openChannel, type Channel } from '../runtime/features/channel.js';
import { ORIGIN } from './replica.js';

/** A tab says what it has, or gives what the asker has lacked. The answer to a question asks back. */
interface Exchange {
	from: number;
	/** Without it, all tabs are asked. */
	to?: number;
	vector?: Uint8Array;
	update?: Uint8Array;
}

const channels = new Map<string, Channel<unknown>>();

/** Listens until the document is destroyed, and gives the function that tells all others. */
function join<Data>(
	doc: Y.Doc,
	name: string,
	listener: (data: Data) => void
): (data: Data) => void {
	if (!channels.has(name)) channels.set(name, openChannel(name));
	const { listeners, tell } = channels.get(name) as Channel<Data>;
	listeners.add(listener);
	doc.on('destroy', () => listeners.delete(listener));
	return tell;
}

/** Of an update that comes too early, Yjs would hold back the inserts and apply the deletions. */
function canApply(doc: Y.Doc, update: Uint8Array): boolean {
	const { from, to } = Y.parseUpdateMeta(update);
	const stateOf = (client: number): number => Y.getState(doc.store, client);
	const isKnown = (id: unknown): boolean =>
		!(id instanceof Y.ID) || id.clock < Math.max(stateOf(id.client), to.get(id.client) ?? 0);
	const hasNeighbours = (struct: unknown): boolean =>
		struct instanceof Y.Item
			? [struct.origin, struct.rightOrigin, struct.parent].every(isKnown)
			: struct instanceof Y.GC;
	return (
		[...from].every(([client, clock]) => clock <= stateOf(client)) &&
		Y.decodeUpdate(update).structs.every(hasNeighbours)
	);
}

export interface Tabs {
	tell(update: Uint8Array): void;
	/** Asks the open tabs for what this one lacks, and gives them what they lack. */
	exchange(): void;
}

/** The origin of what other tabs have told. */
export const HEARD = Symbol();

/** @param onGap Hears that this tab has missed something. */
export function joinTabs(doc: Y.Doc, name: string, onGap: () => void): Tabs {
	// Released code sends and reads nothing but updates on this channel.
	const tell = join<Uint8Array>(doc, `${ORIGIN}:yjs:${name}`, (update) => {
		if (canApply(doc, update)) Y.applyUpdate(doc, update, HEARD);
		else onGap();
	});
	const send = join<Exchange>(doc, `${ORIGIN}:yjs-exchange:${name}`, (message) => {
		const { from, to, vector, update } = message;
		if (to !== undefined && to !== id) return;
		if (update) Y.applyUpdate(doc, update, HEARD);
		if (!vector) return;
		const own = update ? undefined : Y.encodeStateVector(doc);
		send({ from: id, to: from, update: Y.encodeStateAsUpdate(doc, vector), vector: own });
	});
	const id = Math.random();
	return { tell, exchange: () => send({ from: id, vector: Y.encodeStateVector(doc) }) };
}
