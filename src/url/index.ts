import type { PersistentRunesStorage } from '../runtime/base/options.js';
import { createAddressBar } from './address-bar.js';
import { watchHistory, writeHistory } from './history.js';
import { createUrlStorage } from './storage.js';
import type { UrlOptions } from './url-store.js';

export { buildUrl, parseUrl } from './links.js';

const bar = /* @__PURE__ */ createAddressBar({ listen: watchHistory, go: writeHistory });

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
