import type { Location } from '../../../runtime/base/storage.js';
import { extend } from '../../../runtime/features/extension.js';
import type { PersistentRunesStorage, Text } from '../../../runtime/base/options.js';
import { decode, encodeValue } from '../../../runtime/base/cookie-text.js';
import { attributesOf, checkOptions, type CookieOptions } from './attributes.js';
import { cookieBackups, namesWithBackups } from './backups.js';
import { subscribeToCookie } from './changes.js';
import { jar } from './jar.js';
import { cookieLimits } from './limits.js';
import { demandRoom } from './quota.js';

/** All cookie storages read the same cookies, so they share this function and are one storage. */
function storageRead(key: string): Text {
	const value = jar.all().get(key)?.[0];
	return value && decode(value);
}

/** The attributes that each `storageWrite` sets. */
const optionsOf = new WeakMap<object, CookieOptions>();

const isShown = (key: string, options: CookieOptions): boolean =>
	jar.all().has(key) || jar.wouldShow(attributesOf(key, options));

function isVisible({ storage, address }: Location): boolean {
	const options = optionsOf.get(storage.storageWrite);
	return !options || isShown(address, options);
}

/** Cookies with the given attributes. */
export function BrowserCookieStorageFactory(options: CookieOptions = {}): PersistentRunesStorage {
	checkOptions(options);

	function storageWrite(key: string, text: string): void {
		if (!key) throw new Error('a cookie needs a name');
		const value = encodeValue(text);
		demandRoom(key, value);
		if (!isShown(key, options)) {
			throw new Error(
				'its `path`, `domain` or `samesite` hides the cookie here, so it is not overwritten'
			);
		}
		jar.set(key, value, attributesOf(key, options));
	}
	optionsOf.set(storageWrite, options);

	return extend(
		{
			storageRead,
			storageWrite,
			storageRemove: (key) => jar.set(key, undefined, attributesOf(key, options)),
			storageSubscribe: subscribeToCookie,
			storageKeys: () => [...new Set([...jar.all().keys(), ...namesWithBackups()])]
		},
		{ name: 'cookies', perRequest: true, limits: cookieLimits, backups: cookieBackups, isVisible }
	);
}

/** Session cookies with `Path=/` and `SameSite=Strict`. A server can read and set them too. */
export const BrowserCookieStorage: PersistentRunesStorage =
	/* @__PURE__ */ BrowserCookieStorageFactory();
