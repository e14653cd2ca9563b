/** What browsers keep of a cookie's name and value together, in bytes. */
export const COOKIE_LIMIT = 4096;

/** `encodeURIComponent` refuses half a surrogate pair, so those are written as `%uD83D`. */
function escape(character: string): string {
	const code = character.charCodeAt(0).toString(16).toUpperCase();
	if (/^\p{Surrogate}$/u.test(character)) return `%u${code}`;
	return /[()]/.test(character) ? `%${code}` : encodeURIComponent(character);
}

/** Leaves the characters of an HTTP token, but `%`. */
export const encodeName = (name: string): string => name.replace(/[^\w!#$&'*+.^`|~-]/gu, escape);

/** Leaves the characters that RFC 6265 allows in a value, but `%`. */
export const encodeValue = (text: string): string => text.replace(/[^!-~]|["%,;\\]/gu, escape);

/** Malformed text stays as it is: it may be another party's, or reach `unreadable` with a backup. */
export function decode(text: string): string {
	try {
		return text.replace(/%u(D[89A-F][\dA-F]{2})|(?:%[\da-fA-F]{2})+/g, (bytes, half?: string) =>
			half ? String.fromCharCode(parseInt(half, 16)) : decodeURIComponent(bytes)
		);
	} catch {
		return text;
	}
}

/**
 * Reads a `Cookie` header: for each name its values, still encoded. The first has the most specific
 * path, or else is the oldest.
 */
export function parseCookies(header: string): Map<string, string[]> {
	const cookies = new Map<string, string[]>();
	for (const part of header.split(';')) {
		const cookie = part.trim();
		const at = cookie.indexOf('=');
		if (at < 0 || cookie.length > COOKIE_LIMIT + 1) continue;
		const name = decode(cookie.slice(0, at));
		if (!cookies.has(name)) cookies.set(name, []);
		cookies.get(name)!.push(cookie.slice(at + 1));
	}
	return cookies;
}
