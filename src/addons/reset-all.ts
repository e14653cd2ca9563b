import { IN_BROWSER } from '../runtime/base/environment.js';
import { toError } from '../runtime/base/errors.js';
import { isThenable, run, type Job } from '../runtime/base/job.js';
import type { PersistentRunesStorage, Storage } from '../runtime/base/options.js';
import { currentRequest } from '../runtime/base/request-scope.js';
import { members, put, type Location } from '../runtime/base/storage.js';
import type { Entry } from '../runtime/core/entry.js';
import { extensionBeneath, extensionOf, locate } from '../runtime/features/extension.js';
import { entriesAt } from '../runtime/core/page.js';
import { BrowserLocalStorage } from '../options/storages/web.js';
import { tabs, type Message, type RemoteReset } from '../runtime/features/channel.js';
import { withoutLeftovers } from '../runtime/features/leftovers.js';
import { dropBackups, followResets, hasTwin, nameOf, wipe } from '../runtime/features/reset.js';
import { withTimeout } from '../runtime/features/timeouts.js';

type Keep = readonly string[] | ((key: string) => boolean);

/** For how long other tabs may take to answer, and then to finish. One that is later catches up by itself. */
const ANSWER_TIME = 100;
const FINISH_TIME = 5000;

/** Tells the other tabs, and resolves when those that answer have finished. */
function wipeOtherTabs(message: RemoteReset): Promise<void> {
	let busy = 0;
	let mayEnd = false;
	return new Promise((resolve) => {
		function onMessage(data: Message): void {
			if ('at' in data && data.at === message.at && data.type !== 'wipe') {
				busy += data.type === 'wiping' ? 1 : -1;
			}
			if (mayEnd && busy <= 0) end();
		}
		function end(): void {
			clearTimeout(timer);
			tabs().listeners.delete(onMessage);
			resolve();
		}
		let timer = setTimeout(() => {
			mayEnd = true;
			if (busy <= 0) end();
			else timer = setTimeout(end, FINISH_TIME);
		}, ANSWER_TIME);
		tabs().listeners.add(onMessage);
		tabs().tell(message);
	});
}

/** One call of `resetAll`. A step that fails does not hold up the others. */
class Reset {
	readonly failures: unknown[] = [];
	otherTabs: Promise<void> | undefined;
	readonly #storage: Storage;
	readonly #keep: (key: string) => boolean;
	/** The keys that `keep` lists, which other tabs may have open without an entry. */
	readonly #named: readonly string[];
	/** Where the empty key is: its address is the prefix. */
	readonly #root: Location;
	readonly #wiped = new Set<Entry>();
	/** The addresses that variables have removed themselves, and may be using again already. */
	readonly #done = new Set<string>();

	constructor(storage: Storage, keep: Keep) {
		this.#storage = storage;
		this.#keep = typeof keep === 'function' ? keep : (key) => keep.includes(key);
		this.#named = typeof keep === 'function' ? [] : keep;
		this.#root = locate(storage, '');
	}

	*run(): Job {
		const at = Date.now();
		const listing = this.#attempt('', withTimeout(this.#list()));
		const variables = this.#wipeVariables();
		const keys = ((yield listing) ?? []) as string[];
		const message = IN_BROWSER ? this.#describe(keys, at) : undefined;
		if (message && !message.only) this.otherTabs = wipeOtherTabs(message);
		yield variables;
		const gone = keys.filter((key) => !this.#isKept(key));
		yield all(gone.map((key) => this.#attempt(key, withTimeout(this.#remove(key)))));
		// A variable that was declared in the meantime may have read the old value.
		yield this.#wipeVariables();
		// Other tabs may have to know a storage without a name by its entries being gone.
		if (message?.only) this.otherTabs = wipeOtherTabs(message);
	}

	*#list(): Job<string[]> {
		return [...(yield this.#storage.storageKeys?.() ?? [])];
	}

	/** Backups and the time of a fetch go with the key that they belong to. */
	#isKept(key: string): boolean {
		return this.#keep(key.replace(/(\.updated)?(\.backup-\d)?$/, '')) || this.#keep(key);
	}

	/** The open variables on the storage, each with its key there. */
	#variables(): [Entry, string][] {
		const { identity, address: prefix } = this.#root;
		const open = IN_BROWSER
			? entriesAt(null)
			: [...(currentRequest()?.users.values() ?? [])].flat();
		return (open as Entry[]).flatMap((entry) => {
			const { location } = entry;
			const isOurs = location.identity === identity;
			if (!isOurs || !location.address.startsWith(prefix)) return [];
			return [[entry, location.address.slice(prefix.length)]];
		});
	}

	#wipeVariables(): unknown {
		const due = this.#variables().filter(
			([entry, key]) => !this.#wiped.has(entry) && !this.#isKept(key)
		);
		return all(due.map(([entry, key]) => this.#attempt(key, this.#wipe(entry))));
	}

	*#wipe(entry: Entry): Job {
		this.#wiped.add(entry);
		const error: unknown = yield wipe(entry);
		if (error) throw error;
		if (!entry.isAbandoned) this.#done.add(entry.location.address);
		yield* withTimeout(dropBackups(entry.store));
	}

	*#remove(key: string): Job {
		const { storage, address } = locate(this.#storage, key);
		if (this.#done.has(address)) return;
		yield put(storage, address);
		// Backups beside an entry are listed by themselves.
		const { backups } = extensionOf(storage);
		if (backups) yield* backups.drop(storage, address);
	}

	#describe(listed: string[], at: number): RemoteReset {
		const { storage, address: prefix } = this.#root;
		const keys = [...listed, ...this.#variables().map(([, key]) => key)];
		const addresses = (of: string[]): string[] => of.map((key) => prefix + key);
		return {
			type: 'wipe',
			at,
			storage: nameOf(storage),
			prefix,
			kept: addresses([...keys, ...this.#named].filter((key) => this.#isKept(key))),
			only: extensionOf(storage).name ? undefined : addresses(keys),
			hasTwin: hasTwin(this.#root)
		};
	}

	#attempt(key: string, job: Job<unknown>): unknown {
		const { failures } = this;
		function* guarded(): Job<unknown> {
			try {
				return yield* job;
			} catch (error) {
				failures.push(toError('write_failed', key, error));
			}
		}
		return run(guarded());
	}
}

const all = (results: unknown[]): unknown => results.some(isThenable) && Promise.all(results);

async function resetStorage(
	storage: PersistentRunesStorage = BrowserLocalStorage,
	{ keep = [] }: { keep?: readonly string[] | ((key: string) => boolean) } = {}
): Promise<void> {
	if (typeof storage?.storageRead !== 'function') {
		throw new TypeError('The first argument of resetAll must be a storage, or `undefined`.');
	}
	if (typeof keep !== 'function' && !Array.isArray(keep)) {
		throw new TypeError('The `keep` of resetAll must be a list of keys or a function.');
	}
	const bound = withoutLeftovers(members(storage));
	// A server uses no storage but the request's cookies, and has no `localStorage` to list.
	const { perRequest, name, refuseResetAll } = extensionBeneath(bound, '');
	refuseResetAll?.();
	if (!IN_BROWSER && !perRequest && (name || currentRequest())) return;

	const reset = new Reset(bound, keep);
	await run(reset.run());
	await reset.otherTabs;
	if (reset.failures.length) throw reset.failures[0];
	if (!bound.storageKeys) {
		throw new TypeError(
			'resetAll has reset the open variables, and needs `storageKeys` to find the other entries.'
		);
	}
}

/** The tabs of an app run the same code, so one that may call `resetAll` also follows it. */
const following = <T>(value: T): T => (followResets(), value);

/**
 * For a logout. Every variable on a storage goes back to its initial value, in every tab, and every
 * entry that the storage lists is removed. It resolves when all is gone.
 *
 * @param storage Default: `localStorage`. A prefix wrapper narrows it to the keys with that prefix.
 * @param options.keep The keys to leave alone, or a function that says so of a key.
 */
export const resetAll = /* @__PURE__ */ following(resetStorage);
