// In a page: what stands behind the storages that a browser lacks. Tabs share it through `localStorage`.
import { createStorage } from 'unstorage';
import * as Y from 'yjs';

export const hide = (options) => options;

const get = (key) => localStorage.getItem(`world:${key}`);
const set = (key, text) => localStorage.setItem(`world:${key}`, text);
const remove = (key) => localStorage.removeItem(`world:${key}`);
const hear = (listener) =>
	addEventListener('storage', ({ key }) => key?.startsWith('world:') && listener(key.slice(6)));

export const storage = {
	storageRead: async (key) => get(key),
	storageWrite: async (key, text) => set(key, text)
};

export const unstorage = createStorage({
	driver: { getItem: get, setItem: set, removeItem: remove, getKeys: () => [] }
});

export const area = {
	get: async ([key]) => (get(key) === null ? {} : { [key]: get(key) }),
	set: async (items) => Object.entries(items).forEach(([key, text]) => set(key, text)),
	remove: async (key) => remove(key),
	onChanged: {
		addListener: (listener) => hear((key) => listener({ [key]: {} })),
		removeListener() {}
	}
};

const docs = new Map();
hear((name) => docs.get(name.split('/')[0])?.take(name));

/** Each page writes the whole of its document under a key of its own. */
export function doc(key) {
	const doc = new Y.Doc();
	const take = (name) =>
		get(name) && Y.applyUpdate(doc, Uint8Array.from(JSON.parse(get(name))), docs);
	for (const name of Object.keys(localStorage))
		if (name.startsWith(`world:${key}/`)) take(name.slice(6));
	doc.on('update', (_, origin) => {
		if (origin !== docs)
			set(`${key}/${doc.clientID}`, JSON.stringify([...Y.encodeStateAsUpdate(doc)]));
	});
	docs.set(key, { take });
	return doc;
}
