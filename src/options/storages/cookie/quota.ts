import { COOKIE_LIMIT, encodeName } from '../../../runtime/base/cookie-text.js';
import { PersistError } from '../../../runtime/base/errors.js';
import { jar } from './jar.js';

/**
 * The most that all cookies may add up to. nginx and Apache refuse a header of about 8 KB, and Node
 * 16 KB of headers in all. The rest is for `HttpOnly` cookies, which a page cannot count.
 */
const HEADER_LIMIT = 7000;

/** Throws if a browser would drop the cookie, or a server refuse each request from then on. */
export function demandRoom(key: string, value: string): void {
	function refuse(reason: string): never {
		throw new PersistError('quota_exceeded', key, reason);
	}
	const bytes = encodeName(key).length + value.length;
	if (bytes > COOKIE_LIMIT)
		refuse(`the cookie has ${bytes} bytes, and browsers keep ${COOKIE_LIMIT}`);

	const cookies = new Map(jar.all());
	if (value.length <= (cookies.get(key)?.[0].length ?? -1)) return;
	const pairs = [...cookies.set(key, [value])].flatMap(([name, values]) =>
		values.map((each) => `${encodeName(name)}=${each}`)
	);
	const { length } = pairs.join('; ');
	if (length > HEADER_LIMIT)
		refuse(`all cookies would have ${length} bytes, and ${HEADER_LIMIT} are safe to send`);
}
