import { goto } from '$app/navigation';
import { navigating, page } from '$app/state';
import { untrack } from 'svelte';
import type { PersistentRunesStorage } from '../runtime/base/options.js';
import { later } from '../runtime/core/lifetime.svelte.js';
import { hasHydrated } from '../runtime/features/mounting.svelte.js';
import { createAddressBar, sleep } from './address-bar.js';
import { watchHistory, writeHistory } from './history.js';
import { createUrlStorage } from './storage.js';
import type { UrlOptions } from './url-store.js';

export { buildUrl, parseUrl } from './links.js';

/** How long an update waits for a navigation, and for one that leaves the app, in milliseconds. */
const PATIENCE = 10_000;
const PATIENCE_WITH_UNLOAD = 500;

/** A navigation that ends in a download, or that SvelteKit has given up, stays in `navigating`. */
let outwaited: unknown;

async function whenIdle(): Promise<void> {
	const start = performance.now();
	const isBusy = (): boolean =>
		!hasHydrated() || (!!navigating.complete && navigating.complete !== outwaited);
	while (isBusy()) {
		const { complete, willUnload } = navigating;
		const giveUp = (): unknown => (outwaited = complete);
		if (performance.now() - start > (willUnload ? PATIENCE_WITH_UNLOAD : PATIENCE))
			return void giveUp();
		void complete?.then(giveUp, giveUp);
		await sleep(20);
	}
}

/** To focus the target of a hash, SvelteKit 2 goes there, and at once puts back the address that it has loaded. */
function createQueryKeeper(): (url?: string | URL | null) => typeof url {
	let hasJustMoved = false;
	addEventListener('popstate', () => {
		hasJustMoved = true;
		later(() => (hasJustMoved = false));
	});
	return (url) =>
		hasJustMoved && url === page.url
			? Object.assign(new URL(url), { search: location.search })
			: url;
}

const bar = /* @__PURE__ */ createAddressBar({
	isKit: true,
	whenIdle,
	renderedUrl: () => page.url.href,

	listen(notify) {
		// The router starts a navigation some microtasks after `popstate`.
		watchHistory(() => void sleep(0).then(whenIdle).then(notify), createQueryKeeper());
		// In a microtask, no component owns the effect.
		later(() =>
			$effect.root(() => {
				$effect.pre(() => {
					void [page.url, page.state, page.shallow];
					untrack(notify);
				});
			})
		);
	},

	go(draft) {
		const { url, pushes, loads } = draft;
		// The router's own shallow changes run guards, cancel `invalidate`, and tie a step of history to the
		// address that was loaded. And before hydration, `goto` mounts the app a second time.
		if (!loads || !hasHydrated()) return writeHistory(draft);
		const { state } = page;
		const isKit3 = 'shallow' in page;
		if (isKit3) return goto(url, { state, replace: !pushes, reset: false });
		return goto(url, { state, replaceState: !pushes, keepFocus: true, noScroll: true });
	}
});

/** The query of the page's address, with the given options. */
export const UrlStorageFactory = (options: UrlOptions = {}): PersistentRunesStorage =>
	createUrlStorage(bar, options);

/**
 * The query of the page's address. The server renders it too, in a module with `persistHandle`.
 *
 * ```js
 * let filters = $persist({ q: '', page: 1 }, '', UrlStorage); // ?q=shoes&page=2
 * ```
 */
export const UrlStorage: PersistentRunesStorage = /* @__PURE__ */ UrlStorageFactory();
