import { DEV } from 'esm-env';
import { createToggledEmitter, type Emitter } from './emitter.js';
import { extend } from '../../runtime/features/extension.js';
import type { PersistentRunesStorage } from '../../runtime/base/options.js';
import { warnOnce } from '../../runtime/base/errors.js';
import { isContainer } from '../../runtime/value/shape.js';

/** The part of an unstorage `Storage` that is used. */
interface Unstorage {
	getItem(key: string, options?: object): Promise<unknown>;
	getKeys(base?: string, options?: object): Promise<string[]>;
	getMount?(key?: string): { driver: { name?: string } };
	setItem(key: string, value: string): Promise<void>;
	removeItem(key: string): Promise<void>;
	watch(callback: (event: string, key: string) => void): Promise<() => unknown>;
}

/** unstorage turns text that looks like JSON into a value, and trims some. It leaves this alone. */
const MARKER = '~u1:';

const escape = (character: string): string =>
	`~${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/**
 * unstorage folds `/`, `\` and `:` together, cuts a key at `?`, and makes URLs and paths of keys,
 * where `a` and `a:b` cannot both be files. So a key becomes one segment of harmless characters.
 */
const encodeKey = (key: string): string =>
	key.replace(/[^\w-]/g, (character, at: number) => {
		const isInnerDot = character === '.' && at > 0 && at < key.length - 1 && key[at - 1] !== '.';
		return isInnerDot ? character : escape(character);
	}) || '~';

const decodeKey = (name: string): string =>
	name === '~'
		? ''
		: name.replace(/~([\da-f]{4})/g, (_, code) => String.fromCharCode(parseInt(code, 16)));

/** The HTTP driver passes this on, and the browser then asks the server whatever its cache holds. */
const UNCACHED = { headers: { 'cache-control': 'no-cache' } };

const storages = new WeakMap<Unstorage, PersistentRunesStorage>();

function create(storage: Unstorage): PersistentRunesStorage {
	let watching: Promise<(() => unknown) | void> | undefined;
	const changes: Emitter = createToggledEmitter((on) => {
		// Drivers that cannot watch still read and write, and those calls report what is wrong.
		if (on)
			watching = storage.watch((_, key) => changes.emit(key.split(':').at(-1)!)).catch(() => {});
		else void watching?.then((stop) => stop?.());
	});

	/** Whether the server has shown that it takes that header. One of another origin need not. */
	let takesHeaders = false;
	async function uncached<T>(ask: (options?: object) => Promise<T>): Promise<T> {
		try {
			const answer = await ask(UNCACHED);
			takesHeaders = true;
			return answer;
		} catch (error) {
			const { name, response } = error as { name?: string; response?: unknown };
			if (takesHeaders || name !== 'FetchError' || response) throw error;
			const answer = await ask();
			if (DEV)
				warnOnce(
					'Let the unstorage server allow the header `Cache-Control`, or reads may be stale.'
				);
			return answer;
		}
	}
	const list = (): Promise<string[]> => uncached((options) => storage.getKeys(undefined, options));

	/** A login page or a proxy can answer in the server's place. It would not list the key as well. */
	async function isFromStorage(name: string, value: unknown): Promise<boolean> {
		if (typeof value === 'string' && /^\s*<(!doctype|html|head|body)/i.test(value)) return false;
		if (storage.getMount?.(name).driver.name !== 'http') return true;
		return list().then(
			(names) => names.includes(name),
			() => isContainer(value)
		);
	}

	return {
		async storageRead(key) {
			const name = encodeKey(key);
			const value = await uncached((options) => storage.getItem(name, options));
			if (value === null || value === undefined) return undefined;
			if (typeof value === 'string' && value.startsWith(MARKER)) {
				return JSON.parse(value.slice(MARKER.length)) as string;
			}
			// What other code has stored there comes parsed.
			if (await isFromStorage(name, value)) return JSON.stringify(value);
			throw new Error('the answer is not from the storage, and may be a login page');
		},
		// As a JSON string, half a surrogate pair survives the trip through UTF-8.
		storageWrite: (key, text) => storage.setItem(encodeKey(key), MARKER + JSON.stringify(text)),
		storageRemove: (key) => storage.removeItem(encodeKey(key)),
		storageSubscribe: (key, notify) => changes.on(encodeKey(key), notify),
		// A key that `encodeKey` would not give is not ours, and could not be reached.
		storageKeys: async () =>
			(await list()).filter((name) => encodeKey(decodeKey(name)) === name).map(decodeKey)
	};
}

/** Any [unstorage](https://unstorage.unjs.io) instance as a storage. It has no atomic update. */
export function fromUnstorage(storage: Unstorage): PersistentRunesStorage {
	if (!storages.has(storage))
		storages.set(storage, extend(create(storage), { label: 'unstorage' }));
	return storages.get(storage)!;
}
