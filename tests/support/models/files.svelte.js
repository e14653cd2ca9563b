// In a page: what page.svelte.js gives, and the means to make files and to look into the database.
import * as keyval from 'idb-keyval';
import localforage from 'localforage';
import * as options from 'svelte-persist-rune/options';
import './page.svelte.js';

class Note {
	id = 0;
	title = $state('');
	photo = $state(null);
}

class Wrapped {
	constructor(file) {
		this.file = file;
	}
}

const notes = options.ModelSerializerFactory({
	Note,
	Wrapped: {
		encode: (value) => value instanceof Wrapped && [value.file],
		decode: ([file]) => new Wrapped(file)
	}
});
const db = options.BrowserIndexedDBStorage;
const KEY = '0f'.repeat(24);

const photo = (content, name = 'photo.png') =>
	new File([content], name, { type: 'image/png', lastModified: 7 });

/** A copy of a value, with a text in place of each file. */
async function read(value) {
	if (value instanceof File)
		return `${value.name}|${value.type}|${value.lastModified}|${await value.text()}`;
	if (value instanceof Blob) return `${value.type}|${await value.text()}`;
	if (typeof value !== 'object' || !value || value instanceof Date) return value;
	if (Symbol.iterator in value) return Promise.all([...value].map(read));
	const fields = value instanceof Note ? { Note: [value.title, value.photo] } : value;
	return Object.fromEntries(await read(Object.entries(fields)));
}

/** The keys and values of our database, read in one transaction. */
const records = () => keyval.entries(keyval.createStore('svelte-persist-rune', 'state'));

const fileRecords = async () => (await records()).filter(([key]) => key[1] === 'file');

/** Counts the calls of some methods from now on. */
function count(prototype, names, test = () => true) {
	const counter = { calls: 0 };
	for (const name of names) {
		const method = prototype[name];
		prototype[name] = function (...given) {
			if (test(...given)) counter.calls++;
			return method.apply(this, given);
		};
	}
	return counter;
}

Object.assign(window, { Note, Wrapped, keyval, localforage, KEY, photo, read, count, notes });
Object.assign(window, {
	records,
	fileRecords,
	countFiles: async () => (await fileRecords()).length,
	countPuts: () => count(IDBObjectStore.prototype, ['put'], (_, key) => key[1] === 'file'),
	failureOf: (promise) =>
		promise.then(
			() => 'none',
			(error) => error.message
		),
	plain: { ...notes, ...db },
	encrypted: { ...notes, ...options.addEncryptionStorage(db, KEY) },
	compressed: { ...notes, ...options.addCompressionStorage(options.addPrefixStorage(db, 'app:')) }
});
