// Addresses for a variable that are not the current one.
import { createSubscriber } from 'svelte/reactivity';
import { IN_BROWSER } from '../runtime/base/environment.js';
import { toError } from '../runtime/base/errors.js';
import type { PersistHandle, Text } from '../runtime/base/options.js';
import { capture, dataOf, toValue } from '../runtime/core/codec.js';
import type { Variable } from '../runtime/core/variable.js';
import { variableOf } from '../runtime/features/handle-owners.js';
import { isRecord, own, type Container } from '../runtime/value/shape.js';
import type { AddressBar } from './address-bar.js';
import type { LinkFormat } from './link-format.js';
import { printParameter } from './parameter.js';
import { printQuery, readQuery, writeQuery } from './query.js';
import { currentUrl, urlStores, type UrlStore } from './url-store.js';

/** Some fields of an object, or else a whole value. */
type Changes<T> = T extends
	readonly unknown[] | Date | ReadonlySet<unknown> | ReadonlyMap<unknown, unknown>
	? T
	: T extends object
		? Partial<T>
		: T;

/** A base for addresses of which only the path and the query count. */
const NOWHERE = 'http://nowhere.invalid';

function storeOf({ entry }: Variable): UrlStore {
	const store = urlStores.get(entry.store.location);
	if (store) return store;
	throw new TypeError(
		`[svelte-persist-rune] "${entry.key}" is not kept in the address. Give it UrlStorage.`
	);
}

const subscribers = new WeakMap<AddressBar, () => void>();

function trackAddress(bar: AddressBar): void {
	if (!subscribers.has(bar)) subscribers.set(bar, createSubscriber(bar.subscribe));
	subscribers.get(bar)!();
}

function withChanges(variable: Variable, changes: unknown): unknown {
	const { codec, initial } = variable.entry;
	const { mapping } = variable.declaration.setup;
	const toData = (value: unknown, usual: unknown): unknown =>
		value === undefined ? usual : mapping ? mapping.toData(value) : value;
	if (!isRecord(initial)) return toData(changes, initial);
	if (!isRecord(changes)) throw Error('the changes are no object, and `initial` is one');
	const changed = Object.entries(changes).map(([key, value]) => [
		key,
		toData(value, own(initial, key))
	]);
	return {
		...(dataOf(codec, variable.read().payload) as Container),
		...Object.fromEntries(changed)
	};
}

/** One parameter with its default, since an address without any would give what is remembered. */
function spellOut({ prefix, examples }: LinkFormat): Text {
	const [field] = Object.keys(examples);
	if (field === undefined) return;
	const { data } = JSON.parse(JSON.stringify({ data: examples[field] }));
	return printQuery(
		printParameter(data, examples[field], false).map((text) => [prefix + field, text])
	);
}

/**
 * The `href` of the address as it would be with those fields changed, or for a variable that is no object, with
 * that value. Other parameters stay. It is reactive, works on the server, and changes nothing.
 *
 * ```svelte
 * <a href={buildUrl($persist.of(filters), { page: filters.page + 1 })}>Next</a>
 * ```
 *
 * @param base Another page, with its own parameters.
 */
export function buildUrl<T>(
	handle: PersistHandle<T>,
	changes: NoInfer<Changes<T>>,
	base?: string | URL
): string {
	const variable = variableOf(handle);
	const store = storeOf(variable);
	const { bar, format } = store;
	if (IN_BROWSER) trackAddress(bar);
	// A server outside a request knows no address.
	const seen = currentUrl(bar);
	const isKnown = seen.protocol !== 'about:';
	const current = isKnown ? seen : new URL(NOWHERE);
	const url = new URL(base ?? current, current);
	try {
		let query = store.encode(capture(variable.entry.codec, withChanges(variable, changes)));
		if (store.options.remember) query ??= spellOut(format);
		// The length is not checked, since a visitor's long address must not keep a page from rendering.
		writeQuery(url, format.owns, query, Infinity);
	} catch (error) {
		throw toError('unserializable', handle.key, error);
	}
	if (!isKnown && !base) return url.search || '?';
	// A path that starts with two slashes would be taken for a host.
	const isLocal = url.origin === current.origin && !url.pathname.startsWith('//');
	return isLocal ? url.pathname + url.search + url.hash : url.href;
}

/**
 * The value that the variable would have at that address. In `load`, pass its `url`, so that SvelteKit runs it
 * again when the variable's parameters change.
 *
 * ```js
 * export const load = ({ url }) => search(parseUrl($persist.of(filters), url));
 * ```
 */
export function parseUrl<T>(handle: PersistHandle<T>, url: string | URL): T {
	const variable = variableOf(handle);
	const { entry } = variable;
	const { format, memory } = storeOf(variable);
	const address = typeof url === 'string' ? new URL(url, NOWHERE) : url;
	if (!(address instanceof URL))
		throw new TypeError('[svelte-persist-rune] parseUrl needs a URL or a string.');

	// SvelteKit notes each name that is asked for. An object with a key can have parameters of any name.
	if (format.prefix && isRecord(entry.initial)) void address.search;
	else
		for (const field of Object.keys(format.examples))
			address.searchParams.has(format.prefix + field);
	// It would note the whole address if that were read in the usual way.
	const untracked = new URL(Reflect.get(URL.prototype, 'href', address));

	const ignore = (): void => {};
	let query = readQuery(untracked, format.owns);
	if (!query && memory) {
		memory.request('read');
		const payload = memory.holder.payload();
		query = payload === undefined ? undefined : format.print(payload, ignore, true);
	}
	return toValue(entry, format.parse(query ?? '', ignore)) as T;
}
