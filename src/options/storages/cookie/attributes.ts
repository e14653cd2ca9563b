import { encodeName } from '../../../runtime/base/cookie-text.js';
import { IN_BROWSER } from '../../../runtime/base/environment.js';

/** happy-dom keeps a cookie with an age of 0 until its clock moves on, which a fake one does not. */
const REMOVAL = IN_BROWSER ? 'Max-Age=-1' : 'Max-Age=0';

export interface CookieOptions {
	/** Days from each write, or a date. Without it and `maxAge`, the cookie lasts for the session. */
	expires?: number | Date | string;
	/** Seconds from each write. */
	maxAge?: number;
	/** Default: `/`. */
	path?: string;
	domain?: string;
	/** Default: only where `samesite: 'None'`, `partitioned` or the prefix of the key needs it. */
	secure?: boolean;
	/** Default: `Strict`. */
	samesite?: 'Strict' | 'Lax' | 'None' | 'strict' | 'lax' | 'none' | '';
	/** Keep a cookie for each site that embeds the page. Default: `false`. */
	partitioned?: boolean;
}

export type Attributes = CookieOptions & Required<Pick<CookieOptions, 'path' | 'samesite'>>;

const DAY = 86_400;
/** Browsers keep no cookie for longer. */
const MOST_DAYS = 400;

export function checkOptions(options: CookieOptions): void {
	const { expires, maxAge, path, domain, samesite, secure, partitioned } = options;
	const rules: [name: string, valid: boolean][] = [
		// Browsers ignore an attribute of more than 1,024 bytes.
		['path', path === undefined || /^\/[ -:<-~]{0,1023}$/.test(path)],
		['domain', /^[\w.-]{0,1024}$/.test(domain ?? '')],
		['samesite', /^(strict|lax|none|)$/i.test(samesite ?? '')],
		['maxAge', Number.isInteger(maxAge ?? 0)],
		['expires', !Number.isNaN(+new Date(expires ?? 0))],
		['partitioned', !partitioned || (partitioned === true && secure !== false)]
	];
	const broken = rules.find(([, valid]) => !valid);
	if (broken) throw new TypeError(`The cookie option \`${broken[0]}\` is not valid.`);
}

/** The options with their defaults, and with what the prefix of the name demands. */
export function attributesOf(name: string, options: CookieOptions): Attributes {
	const { path = '/', samesite = 'Strict', partitioned } = options;
	const { secure = partitioned || /none/i.test(samesite) } = options;
	const attributes = { ...options, path, samesite, secure };
	if (/^__Host-/i.test(name)) return { ...attributes, secure: true, path: '/', domain: undefined };
	return /^__Secure-/i.test(name) ? { ...attributes, secure: true } : attributes;
}

function lifetime({ expires, maxAge }: Attributes): string[] {
	const date =
		typeof expires === 'number' ? Date.now() + Math.min(expires, MOST_DAYS) * DAY * 1000 : expires;
	return [
		expires ? `Expires=${new Date(date!).toUTCString()}` : '',
		maxAge === undefined ? '' : `Max-Age=${Math.min(maxAge, MOST_DAYS * DAY)}`
	];
}

/** What sets a cookie to a value that is already encoded, or removes it for `undefined`. */
export function toHeader(name: string, value: string | undefined, attributes: Attributes): string {
	const { path, domain, samesite, secure, partitioned } = attributes;
	return [
		`${encodeName(name)}=${value ?? ''}`,
		`Path=${path}`,
		domain && `Domain=${domain}`,
		...(value === undefined ? [REMOVAL] : lifetime(attributes)),
		samesite && `SameSite=${samesite}`,
		secure && 'Secure',
		partitioned && 'Partitioned'
	]
		.filter(Boolean)
		.join('; ');
}

/** The same cookie as earlier options may have set it: on another domain, or partitioned or not. */
export function earlierForms(attributes: Attributes, hostname: string): Attributes[] {
	const labels = hostname.split('.');
	const domains = labels.map((_, at) => labels.slice(at).join('.')).slice(-8);
	const valid = domains.filter((domain) => /^[\w.-]+$/.test(domain));
	return [undefined, ...valid].flatMap((domain) => [
		{ ...attributes, domain, partitioned: false },
		{ ...attributes, domain, partitioned: true, secure: true }
	]);
}
