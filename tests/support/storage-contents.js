// These run in a page, and go round the library: they see a storage as the browser holds it.

/** Everything that the page's storages hold. `hosted` stands behind unstorage and chrome.storage. */
export async function dumpStorages() {
	const result = (request) =>
		new Promise((done) => (request.onsuccess = () => done(request.result)));
	const databases = [];
	for (const { name } of await indexedDB.databases()) {
		const db = await result(indexedDB.open(name));
		for (const store of db.objectStoreNames) {
			const entries = db.transaction(store).objectStore(store);
			const [keys, values] = await Promise.all(
				[entries.getAllKeys(), entries.getAll()].map(result)
			);
			databases.push({ name, store, entries: keys.map((key, at) => [key, values[at]]) });
		}
		db.close();
	}
	return {
		local: { ...localStorage },
		session: { ...sessionStorage },
		cookies: document.cookie.split('; ').filter(Boolean),
		databases,
		hosted: window.hosted ?? {}
	};
}

export async function fillStorages({ local, session, cookies, databases, hosted }) {
	Object.assign(localStorage, local);
	Object.assign(sessionStorage, session);
	for (const cookie of cookies) document.cookie = `${cookie}; Path=/`;
	window.hosted = hosted;
	for (const { name, store, entries } of databases) {
		const request = indexedDB.open(name);
		request.onupgradeneeded = () => {
			const created = request.result.createObjectStore(store);
			for (const [key, value] of entries) created.put(value, key);
		};
		await new Promise((done) => (request.onsuccess = done));
		request.result.close();
	}
}
