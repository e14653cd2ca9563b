import type { PersistentRunesStorage } from '../runtime/base/options.js';
import { createAddressBar } from './address-bar.js';
import { createUrlStorage } from './storage.js';
import type { UrlOptions } from './url-store.js';

const bar = /* @__PURE__ */ createAddressBar({
	listen(notify) {
		addEventListener('popstate', notify);
		// Not every browser has an event for these, and they are how a router navigates.
		for (const name of ['pushState', 'replaceState'] as const) {
			const method = history[name];
			history[name] = (...given) => {
				method.apply(history, given);
				notify();
			};
		}
	},
	go: ({ url, pushes }) => history[pushes ? 'pushState' : 'replaceState'](history.state, '', url)
});

/** The query of the page's address, with the given options. */
export const UrlStorageFactory = (options: UrlOptions = {}): PersistentRunesStorage =>
	createUrlStorage(bar, options);

/**
 * The query of the page's address. In SvelteKit, import it from `svelte-persist-rune/kit/url`.
 *
 * ```js
 * let filters = $persist({ q: '', page: 1 }, '', UrlStorage); // ?q=shoes&page=2
 * ```
 */
export const UrlStorage: PersistentRunesStorage = /* @__PURE__ */ UrlStorageFactory();
