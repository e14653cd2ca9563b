// What code in a test's page finds under `lib`.
export { flushSync, mount, tick, unmount } from 'svelte';
export * from 'svelte-persist-rune';
export { createHistory } from 'svelte-persist-rune/history';
export * from 'svelte-persist-rune/options';
export { revalidate } from 'svelte-persist-rune/revalidate';
export { persistStore } from 'svelte-persist-rune/store';
export { SvelteDate, SvelteMap, SvelteSet } from 'svelte/reactivity';
export { get, writable } from 'svelte/store';
export { createStorage } from 'unstorage';
export { default as httpDriver } from 'unstorage/drivers/http';
export const fastCheck = () => import('fast-check');
export const validators = () => Promise.all([import('zod/mini'), import('valibot')]);

export const sleep = (ms = 0) => new Promise((resolve) => setTimeout(resolve, ms));

export async function until(condition) {
	for (const end = performance.now() + 20_000; !(await condition()); await sleep(5)) {
		if (performance.now() > end) throw new Error(`Still false: ${condition}`);
	}
}

/** An `onError` that collects codes in `errors`. */
export const errors = [];
export const onError = (error) => errors.push(error.code);

/** Every text that this page has given to `setItem`, as `key=text`. */
export const writes = [];
const { setItem } = Storage.prototype;
Storage.prototype.setItem = function (key, text) {
	setItem.call(this, key, text);
	writes.push(`${key}=${text}`);
};

/** An asynchronous storage whose operations wait until the test lets them end or fail. */
export function slowStorage(entries = {}) {
	const waiting = [];
	const notifiers = new Set();
	const hold = (name, act) =>
		new Promise((resolve, reject) => waiting.push({ name, end: () => resolve(act()), reject }));
	const storage = {
		storageRead(key) {
			const text = entries[key];
			return hold(`read ${key}`, () => text);
		},
		storageWrite: (key, text) => hold(`write ${key}=${text}`, () => void (entries[key] = text)),
		storageRemove: (key) => hold(`remove ${key}`, () => void delete entries[key]),
		storageSubscribe: (_, notify) => (notifiers.add(notify), () => notifiers.delete(notify))
	};
	const log = [];
	async function step(failure) {
		await until(() => waiting.length);
		const next = waiting.shift();
		log.push(next.name);
		if (failure) next.reject(failure);
		else next.end();
		await sleep();
	}
	async function drain() {
		for (await sleep(); waiting.length;) await step();
	}
	const notify = () => notifiers.forEach((each) => each());
	return { storage, entries, waiting, log, step, drain, notify };
}

/** An unstorage driver and an area of `chrome.storage` that keep their items in `window.hosted`. */
const hosted = () => (window.hosted ??= {});
export const hostedDriver = {
	getItem: (key) => hosted()[key] ?? null,
	setItem: (key, text) => void (hosted()[key] = text),
	removeItem: (key) => void delete hosted()[key],
	getKeys: () => Object.keys(hosted())
};
export const hostedArea = {
	get: async () => hosted(),
	set: async (items) => void Object.assign(hosted(), items),
	remove: async (key) => void delete hosted()[key],
	onChanged: { addListener() {}, removeListener() {} }
};

/** The value of an expression over the names of `scope`, which is usually this module. */
export const evaluate = (code, scope) =>
	new Function(...Object.keys(scope), `return ${code}`)(...Object.values(scope));

export class Point {
	x = 1;
}
