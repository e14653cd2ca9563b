/** Declares `box`, and keeps each connection that the page opens in `connections`. */
export async function declare(database = 'svelte-persist-rune') {
	const { open } = IDBFactory.prototype;
	window.connections = [];
	IDBFactory.prototype.open = function (...given) {
		const request = open.apply(this, given);
		request.addEventListener('success', () => window.connections.push(request.result));
		return request;
	};
	const storage = lib.BrowserIndexedDBStorageFactory({ database });
	const box = $persist({ n: 0 }, 'k', { ...storage, onError() {} });
	const handle = $persist.of(box);
	const save = (n) => (
		(box.n = n),
		handle.flush().then(
			() => 'saved',
			(error) => error.message
		)
	);
	Object.assign(window, { box, handle, save });
	await handle.loaded;
}
export const BREAK_OPEN =
	'void (indexedDB.open = () => { throw new DOMException("Connection lost", "UnknownError"); })';
