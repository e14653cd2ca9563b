import { IN_BROWSER } from '../../../runtime/base/environment.js';
import { parseCookies } from '../../../runtime/base/cookie-text.js';
import { currentRequest, type RequestScope } from '../../../runtime/base/request-scope.js';
import { earlierForms, toHeader, type Attributes } from './attributes.js';
import { tellOfCookie } from './changes.js';

/** The cookies of the page, or of the current request. Its values are encoded. */
interface Jar {
	all(): Map<string, string[]>;
	/** Whether a cookie with these attributes would be among `all`, if the visitor had one. */
	wouldShow(attributes: Attributes): boolean;
	set(name: string, value: string | undefined, attributes: Attributes): void;
}

const PROBE = 'svelte-persist-rune-probe';

const page: Jar = {
	all: () => parseCookies(document.cookie),

	/** Browsers differ in which path counts after `pushState`, so this asks the browser. */
	wouldShow(attributes) {
		if (attributes.path === '/') return true;
		document.cookie = toHeader(PROBE, '1', { ...attributes, expires: undefined, maxAge: 10 });
		const shows = page.all().has(PROBE);
		document.cookie = toHeader(PROBE, undefined, attributes);
		return shows;
	},

	set(name, value, attributes) {
		const held = (): string[] => page.all().get(name) ?? [];
		document.cookie = toHeader(name, value, attributes);
		// An earlier form goes only once the browser has taken the new one.
		const isTaken = value === undefined || held().includes(value);
		if (isTaken && held().length > (value === undefined ? 0 : 1)) {
			for (const form of earlierForms(attributes, location.hostname)) {
				document.cookie = toHeader(name, undefined, form);
			}
			document.cookie = toHeader(name, value, attributes);
		}
		if (held()[0] !== value) {
			throw new Error('the browser refused the cookie, or one with a longer path hides it');
		}
		tellOfCookie(name);
	}
};

export function currentScope(): RequestScope {
	const scope = currentRequest();
	if (!scope) throw new Error('there is no request: use persistHandle or withRequest');
	return scope;
}

const server: Jar = {
	all() {
		const scope = currentRequest();
		if (scope) scope.varies = true;
		return scope?.cookies ?? new Map();
	},

	wouldShow({ path, samesite }) {
		const { url, method, headers } = currentScope().request;
		if (!`${new URL(url).pathname}/`.startsWith(path.replace(/\/?$/, '/'))) return false;
		if (headers.get('sec-fetch-site') !== 'cross-site' || /none/i.test(samesite)) return true;
		const isLink = method === 'GET' && (headers.get('sec-fetch-dest') ?? 'document') === 'document';
		return isLink && !/strict/i.test(samesite);
	},

	/** A request does not say which form of a cookie it has sent, and an earlier one would hide ours. */
	set(name, value, attributes) {
		const { request, cookies, changes } = currentScope();
		const sent = parseCookies(request.headers.get('cookie') ?? '').get(name) ?? [];
		let earlier: Attributes[] = [];
		if (sent.length > 1) earlier = earlierForms(attributes, new URL(request.url).hostname);
		else if (sent.length && (attributes.domain || attributes.partitioned)) {
			earlier = [{ ...attributes, domain: undefined, partitioned: false }];
		}
		const removals = earlier.map((form) => toHeader(name, undefined, form));
		changes.set(name, [...removals, toHeader(name, value, attributes)]);
		if (value === undefined) cookies.delete(name);
		else cookies.set(name, [value]);
	}
};

export const jar: Jar = IN_BROWSER ? page : server;
