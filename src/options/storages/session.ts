import type { PersistentRunesStorage } from '../../runtime/contracts/options.js';
import { webStorage } from '../../runtime/platform/web-storage.js';

/** `sessionStorage`: kept across reloads, for one tab, until it closes. */
export const BrowserSessionStorage: PersistentRunesStorage =
	/* @__PURE__ */ webStorage('sessionStorage');
