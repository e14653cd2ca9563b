import { withTraits } from '../../runtime/contracts/location.js';
import { IN_BROWSER } from '../../runtime/contracts/side.js';
import {
	COOKIE_LIMIT,
	encodeName,
	encodeValue,
	parseCookies
} from '../../runtime/platform/cookie-text.js';
import { PersistError } from '../../runtime/contracts/errors.js';
import { currentRequest } from '../../runtime/platform/request-scope.js';
import type { PersistentRunesStorage, Text } from '../../runtime/contracts/options.js';
import { subscribeToCookie, tellOfCookie } from './cookie-changes.js';

interface CookieOptions {
	/** Days from each write, or a date. Without it and `maxAge`, the cookie lasts for the session. */
	expires?: number | Date | string;
	/** Seconds from each write. */
	maxAge?: number;
	/** Default: `/`. */
	path?: string;
	domain?: string;
	/** Default: only with `samesite: 'None'`, which needs it. */
	secure?: boolean;
	/** Default: `Strict`. */
	samesite?: 'Strict' | 'Lax' | 'None' | 'strict' | 'lax' | 'none' | '';
}

/** All cookie storages read the same cookies, so they share this function and are one storage. */
function storageRead(key: string): Text {
	if (IN_BROWSER) return parseCookies(document.cookie).get(key);
	const scope = currentRequest();
	if (scope) scope.varies = true;
	return scope?.cookies.get(key);
}

function checkOptions({ expires, maxAge, path, domain, samesite }: CookieOptions): void {
	const rules: [name: string, valid: boolean][] = [
		['path', path === undefined || /^\/[ -:<-~]*$/.test(path)],
		['domain', /^[\w.-]*$/.test(domain ?? '')],
		['samesite', /^(strict|lax|none|)$/i.test(samesite ?? '')],
		['maxAge', Number.isInteger(maxAge ?? 0)],
		['expires', !Number.isNaN(+new Date(expires ?? 0))]
	];
	const broken = rules.find(([, valid]) => !valid);
	if (broken) throw new TypeError(`The cookie option \`${broken[0]}\` is not valid.`);
}

function lifetime({ expires, maxAge }: CookieOptions): string[] {
	const date = typeof expires === 'number' ? Date.now() + expires * 864e5 : expires;
	return [
		expires ? `Expires=${new Date(date!).toUTCString()}` : '',
		maxAge === undefined ? '' : `Max-Age=${maxAge}`
	];
}

/** Cookies with the given attributes. */
export function BrowserCookieStorageFactory(options: CookieOptions = {}): PersistentRunesStorage {
	checkOptions(options);
	const { path = '/', domain, samesite = 'Strict', secure = /none/i.test(samesite) } = options;

	function write(key: string, text?: string): void {
		const cookie = `${encodeName(key)}=${encodeValue(text ?? '')}`;
		if (!key) throw new Error('a cookie needs a name');
		if (cookie.length > COOKIE_LIMIT + 1) {
			const reason = `the cookie has ${cookie.length - 1} bytes, and browsers keep ${COOKIE_LIMIT}`;
			throw new PersistError('quota_exceeded', key, reason);
		}
		const header = [
			cookie,
			`Path=${path}`,
			domain && `Domain=${domain}`,
			...(text === undefined ? ['Max-Age=0'] : lifetime(options)),
			samesite && `SameSite=${samesite}`,
			secure && 'Secure'
		]
			.filter(Boolean)
			.join('; ');

		if (IN_BROWSER) {
			document.cookie = header;
			if (storageRead(key) !== text) {
				throw new Error('the browser refused the cookie, or one with a longer path hides it');
			}
			return tellOfCookie(key);
		}
		const scope = currentRequest();
		if (!scope) throw new Error('there is no request: use persistHandle or withRequest');
		scope.changes.set(key, header);
		if (text === undefined) scope.cookies.delete(key);
		else scope.cookies.set(key, text);
	}

	return withTraits(
		{
			storageRead,
			storageWrite: write,
			storageRemove: (key) => write(key),
			storageSubscribe: subscribeToCookie
		},
		{ name: 'cookies', perRequest: true }
	);
}

/** Session cookies with `Path=/` and `SameSite=Strict`. A server can read and set them too. */
export const BrowserCookieStorage: PersistentRunesStorage =
	/* @__PURE__ */ BrowserCookieStorageFactory();
