import { goto, pushState } from '$app/navigation';
import { navigating, page } from '$app/state';
import { untrack } from 'svelte';
import type { PersistentRunesStorage } from '../runtime/base/options.js';
import { later } from '../runtime/core/lifetime.svelte.js';
import { createAddressBar } from './address-bar.js';
import { createUrlStorage } from './storage.js';
import type { UrlOptions } from './url-store.js';

const bar = /* @__PURE__ */ createAddressBar({
	isKit: true,

	// In a microtask, no component owns the effect.
	listen: (notify) =>
		later(() =>
			$effect.root(() => {
				$effect.pre(() => {
					void [page.url, page.state, page.shallow];
					untrack(notify);
				});
			})
		),

	go({ url, pushes, loads }) {
		// The router's own way would tie this step of history to the address that was loaded, and
		// Back would then run `load` with that.
		if (!pushes && !loads) return history.replaceState(history.state, '', url);
		const { state } = page;
		const isKit3 = 'shallow' in page;
		if (isKit3) return goto(url, { state, shallow: !loads, replace: !pushes, reset: false });
		if (!loads) return pushState(url, state);
		return goto(url, { state, replaceState: !pushes, keepFocus: true, noScroll: true });
	},

	renderedUrl: () => page.url.href,

	// SvelteKit can leave a navigation here that it has given up, so each is awaited once.
	async whenIdle() {
		for (let last; navigating.complete && navigating.complete !== last;) {
			await (last = navigating.complete).catch(() => {});
		}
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
