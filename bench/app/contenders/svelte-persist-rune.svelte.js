import { addEncryptionStorage, BrowserIndexedDBStorage } from 'svelte-persist-rune/options';

// What a call compiles to depends on which of its arguments are literals, so each is as in an app.
function rows() {
	const value = $persist([], 'rows');
	return { get: () => value, edit: (change) => change(value) };
}

function counter() {
	let value = $persist(0, 'counter');
	return { get: () => value, set: (next) => (value = next) };
}

export const create = (key) => (key === 'rows' ? rows() : counter());

export function settings(key) {
	const value = $persist(
		{
			theme: 'light',
			language: 'en',
			font: { size: 0, family: 'serif' },
			sidebar: { open: true, width: 240 },
			recent: ['inbox', 'drafts', 'sent']
		},
		key
	);
	return { get: () => value, edit: (change) => change(value) };
}

export function list(key) {
	let value = $persist([], key);
	return {
		get: () => value,
		set: (next) => (value = next),
		edit: (change) => change(value),
		getHandle: () => $persist.of(value)
	};
}

export function record(key) {
	const value = $persist({}, key);
	return { get: () => value };
}

export async function open({ encrypted, debounce } = {}) {
	const storage = encrypted
		? addEncryptionStorage(BrowserIndexedDBStorage, '0f'.repeat(32))
		: BrowserIndexedDBStorage;
	const rows = $persist([], 'rows', { ...storage, debounce });
	const handle = $persist.of(rows);
	await handle.loaded;
	return {
		rows,
		fill: (all) => (all.forEach((row) => rows.push(row)), handle.flush()),
		bump: (at) => (rows[at].count++, handle.flush())
	};
}
