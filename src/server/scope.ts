import { AsyncLocalStorage } from 'node:async_hooks';
import { parseCookies } from '../runtime/base/cookie-text.js';
import { host, type RequestScope } from '../runtime/base/request-scope.js';

export const createScope = (request: Request): RequestScope => ({
	request,
	cookies: parseCookies(request.headers.get('cookie') ?? ''),
	changes: new Map(),
	varies: false,
	states: new Map(),
	users: new Map()
});

/** Sets the cookies of all the states that have changed. It must run within the scope. */
export function saveAll({ users }: RequestScope): void {
	for (const group of users.values()) group.forEach((user) => user.save());
}

/** Runs `respond` as one request, then saves what it changed, also if it throws. */
export function inScope<T>(scope: RequestScope, respond: () => T | Promise<T>): Promise<T> {
	host.__sveltePersistRuneScopes ??= new AsyncLocalStorage<RequestScope | undefined>();
	return host.__sveltePersistRuneScopes.run(scope, async () => {
		try {
			return await respond();
		} finally {
			saveAll(scope);
		}
	});
}

/** Gives a new response: the app may hand the same one to the next visitor. */
export function addHeaders(response: Response, { changes, varies }: RequestScope): Response {
	// An upgrade to a WebSocket or a network error cannot be made anew, and is never cached.
	if ((!varies && changes.size === 0) || response.status < 200) return response;
	const result = new Response(response.body, response);
	const { headers } = result;
	const vary = headers.get('vary') ?? '';
	if (!/(^|,)\s*(cookie|\*)\s*(,|$)/i.test(vary)) headers.append('vary', 'Cookie');
	for (const cookie of [...changes.values()].flat()) headers.append('set-cookie', cookie);
	return result;
}
