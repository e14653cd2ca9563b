// The entries of a page, and the news that reaches them: its comings and goings, and other tabs' writes.
import type { Write } from '../base/options.js';

/** What the page asks of an entry. */
export interface PageEntry {
	/** The page may be about to go, or with `isBack`, has come back and may have missed something. */
	onPageEvent(isBack?: boolean): void;
	/** Another tab has written to the entry's address in `localStorage`. */
	onStorageEvent(write: Write): void;
}

interface Page {
	/** By address. Only an unsaved edit or a mounted component keeps an entry alive. */
	entries: Map<string | undefined, Set<WeakRef<PageEntry>>>;
	/** Calls the function that was registered for an entry, once that is collected. */
	collected: FinalizationRegistry<() => void>;
	/** True once the page has had its `pagehide`, and may never run another task. */
	isClosing?: boolean;
}

/** On the global object, so that two bundles on one page share it. The number changes with `Entry`'s members. */
const host = globalThis as { __sveltePersistRunePage4?: Page };

export const page = (): Page => (host.__sveltePersistRunePage4 ??= openPage());

function openPage(): Page {
	globalThis.addEventListener?.('storage', onStorage, true);
	for (const type of ['pagehide', 'visibilitychange', 'online', 'resume', 'pageshow']) {
		globalThis.addEventListener?.(type, onPageEvent, true);
	}
	// When a tab closes, Firefox aborts the first listener wherever that is. The next one runs whole.
	globalThis.addEventListener?.('pagehide', onPageEvent);
	return { entries: new Map(), collected: new FinalizationRegistry((leave) => leave()) };
}

function onPageEvent({ type, persisted }: Event & { persisted?: boolean }): void {
	const isBack = type === 'pageshow' ? persisted : type === 'online' || type === 'resume';
	if (type === 'pagehide') {
		page().isClosing = true;
		setTimeout(() => (page().isClosing = false));
	}
	for (const entry of entriesAt(null)) entry.onPageEvent(isBack);
}

export const writeOf = ({ oldValue, newValue }: StorageEvent): Write => ({
	before: oldValue ?? undefined,
	after: newValue ?? undefined
});

function onStorage(event: StorageEvent): void {
	if (event.storageArea === window.sessionStorage) return;
	for (const entry of entriesAt(event.key)) entry.onStorageEvent(writeOf(event));
}

/** The entries with an address, on whichever storage, or all entries for `null`. */
export function entriesAt<Entry extends PageEntry>(address?: string | null): Entry[] {
	const { entries } = page();
	if (address === null) return [...entries.keys()].flatMap(entriesAt<Entry>);
	return [...(entries.get(address) ?? [])].flatMap((each) => each.deref() ?? []) as Entry[];
}

/** Adds an entry to the page, and returns the function that removes it. */
export function join(entry: PageEntry, address?: string): () => void {
	const { entries, collected } = page();
	const reference = new WeakRef(entry);
	const group = entries.get(address) ?? new Set();
	function leave(): void {
		const wasListed = group.delete(reference);
		if (wasListed && !group.size) entries.delete(address);
	}
	group.add(reference);
	entries.set(address, group);
	collected.register(entry, leave);
	return leave;
}

/** Makes a callback that does not keep its entry alive. Neither may `call`. */
export function weakly<Entry extends object, Given = void>(
	entry: Entry,
	call: (entry: Entry, given: Given) => unknown
): (given: Given) => void {
	const reference = new WeakRef(entry);
	return (given) => {
		const living = reference.deref();
		if (living) call(living, given);
	};
}
