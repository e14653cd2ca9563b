// Browsers limit how often the address may change, so all variables share one queue.

/** The next address, and how to get there. */
export interface Draft {
	url: URL;
	/** It is a new step of history. */
	pushes?: boolean;
	/** It is a navigation, which runs `load` functions. */
	loads?: boolean;
}

export interface Router {
	/** From now on, calls `notify` when the address may have changed. */
	listen(notify: () => void): void;
	/** Changes the address. It gives a promise if that is a navigation, which the app may cancel. */
	go(draft: Draft): Promise<unknown> | void;
	/** It is SvelteKit's, which navigates in steps, and tells of a new page only as that renders. */
	isKit?: boolean;
	/** Resolves when no navigation is under way, or one has taken too long. */
	whenIdle?(): Promise<void>;
	/** On a server, the address of the page that is being rendered. */
	renderedUrl?(): string;
}

export interface AddressBar {
	router: Router;
	subscribe(notify: () => void): () => void;
	/** Calls `edit` when the next update is made, and resolves when that is in the address. */
	update(edit: (draft: Draft) => void): Promise<void>;
	/** The address that the last update has asked for. */
	written?: string;
	/** The address, if Back or Forward has led to it. */
	revisited?: string;
}

/** Safari allows 100 updates in 10 s, and other browsers more. */
const INTERVAL = 120;
/** If other code has used those up, the browser allows more within so many seconds. */
const LONGEST_WAIT = 30;

export const sleep = (ms: number): Promise<void> =>
	new Promise((resolve) => setTimeout(resolve, ms));

export function createAddressBar(router: Router): AddressBar {
	const listeners = new Set<() => void>();
	function notify(): void {
		if (bar.revisited !== location.href) bar.revisited = undefined;
		listeners.forEach((listener) => listener());
	}
	let isListening: boolean | undefined;

	const waiting: ((draft: Draft, done: Promise<void>) => void)[] = [];
	let previous: Promise<unknown> | undefined;
	let lastAt = -INTERVAL;

	/** Past its limit, Safari throws, and Chromium does nothing. */
	async function go(draft: Draft): Promise<void> {
		const { href } = location;
		let cause: unknown;
		for (let tries = 0; location.href === href && draft.url.href !== href; tries++) {
			if (tries > LONGEST_WAIT) throw cause ?? Error('the browser does not change the address');
			try {
				bar.written = draft.url.href;
				const navigation = router.go(draft);
				// One that ends in a download never settles.
				if (navigation) return void (await Promise.race([navigation, sleep(LONGEST_WAIT * 1000)]));
			} catch (error) {
				cause = error;
			} finally {
				lastAt = performance.now();
			}
			if (location.href === href) await sleep(1000).then(router.whenIdle);
		}
	}

	/** It waits for a task at least, so that all edits of one tick are among those that it takes. */
	async function commit(): Promise<void> {
		await sleep(Math.min(lastAt + INTERVAL - performance.now(), INTERVAL));
		await router.whenIdle?.();
		const draft = { url: new URL(location.href) };
		const done = Promise.resolve(draft).then(go);
		for (const edit of waiting.splice(0)) edit(draft, done);
		await done.then(notify, notify);
	}

	const bar: AddressBar = {
		router,
		subscribe(listener) {
			if (!isListening) {
				addEventListener('popstate', () => (bar.revisited = location.href));
				router.listen(notify);
			}
			isListening = true;
			listeners.add(listener);
			return () => void listeners.delete(listener);
		},
		update: (edit) =>
			new Promise((resolve, reject) => {
				const count = waiting.push((draft, done) => {
					try {
						edit(draft);
						resolve(done);
					} catch (error) {
						reject(error);
					}
				});
				if (count === 1) previous = Promise.resolve(previous).then(commit);
			})
	};
	return bar;
}
