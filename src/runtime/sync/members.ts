// The connections of a page, and the news that reaches them from the page and from other tabs.
import { traitsOf } from '../contracts/location.js';
import type { Storage, Write } from '../contracts/options.js';
import { onPage, type PageEvent } from '../platform/page.js';
import type { Entry } from './entry.js';
import type { Outcome } from './scheduler.js';
import type { Told } from './write-log.js';

/** A connection, as the rest of its page sees it. */
export interface Member {
	readonly entry: Entry;
	hearPage(event: PageEvent): void;
	/** A declaration with the same address has written, perhaps to another storage. */
	hearSibling(write: Write, writer: Member): void;
	hearTab(writes: Told[]): void;
	/** For `resetAll`. As in `Entry.reset`, `askedAt` is given if another tab has called it. */
	wipe(askedAt?: number): Outcome;
}

/** A `resetAll`, for the other tabs. */
export interface Wipe {
	type: 'wipe';
	at: number;
	storage: string;
	prefix: string;
	kept: string[];
	/** For a storage without a name, which only its addresses tell from others of its kind. */
	only?: string[];
}

export type Message =
	| Wipe
	| { type: 'wiping' | 'wiped'; at: number }
	| { type: 'writes'; address: string; writes: Told[] };

interface Page {
	/** By address. Only an unsaved edit or a mounted component keeps a member alive. */
	members: Map<string, Set<WeakRef<Member>>>;
	channel: BroadcastChannel | undefined;
}

/** On the global object, so that two bundles on one page share it. */
const host = globalThis as { __sveltePersistRunePage?: Page };

export const page = (): Page =>
	(host.__sveltePersistRunePage ??= { members: new Map(), channel: openChannel() });

function openChannel(): BroadcastChannel | undefined {
	try {
		const channel = new BroadcastChannel('svelte-persist-rune');
		channel.onmessage = ({ data }) => hear(data);
		// In a test under Node, it must not keep the process running.
		(channel as { unref?(): void }).unref?.();
		return channel;
	} catch {
		// A page that may not use storages has no other tabs to hear from.
	}
}

export const tellTabs = (message: Message): void => page().channel?.postMessage(message);

/** The members with an address, or all of them. */
export function membersAt(address?: string): Member[] {
	const { members } = page();
	const groups = address === undefined ? [...members.values()] : [members.get(address) ?? []];
	const living: Member[] = [];
	for (const group of groups) {
		for (const reference of group) {
			const member = reference.deref();
			if (member) living.push(member);
		}
	}
	return living;
}

/** What a storage is called in every tab of an app. */
export const nameOf = (storage: Storage): string =>
	traitsOf(storage).name ?? `${storage.storageRead}`;

async function hear(message: Message): Promise<void> {
	if (message.type === 'writes') {
		for (const member of membersAt(message.address)) member.hearTab(message.writes);
	} else if (message.type === 'wipe') {
		const { at, storage, prefix, kept, only } = message;
		const concerned = membersAt().filter(({ entry: { store } }) => {
			const { address } = store.location;
			const isNamed = address.startsWith(prefix) && (only?.includes(address) ?? true);
			return isNamed && !kept.includes(address) && nameOf(store.location.storage) === storage;
		});
		tellTabs({ type: 'wiping', at });
		await Promise.all(concerned.map((member) => member.wipe(at)));
		tellTabs({ type: 'wiped', at });
	}
}

let isFollowingPage = false;

/** Adds a member, and returns the function that removes it. */
export function join(member: WeakRef<Member>, address: string): () => void {
	if (!isFollowingPage) onPage((event) => membersAt().forEach((each) => each.hearPage(event)));
	isFollowingPage = true;
	const { members } = page();
	const group = members.get(address) ?? new Set();
	members.set(address, group.add(member));
	return () => void (group.delete(member) && !group.size && members.delete(address));
}
