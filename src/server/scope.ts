import { AsyncLocalStorage } from 'node:async_hooks';
import { parseCookies } from '../runtime/platform/cookie-text.js';
import { host, type RequestScope } from '../runtime/platform/request-scope.js';

/** Runs `respond` as one request, then saves what it changed, also if it throws. */
export async function inScope<T>(
	request: Request,
	respond: (scope: RequestScope) => T | Promise<T>
): Promise<[result: T, scope: RequestScope]> {
	const scope: RequestScope = {
		request,
		cookies: parseCookies(request.headers.get('cookie') ?? ''),
		changes: new Map(),
		varies: false,
		states: new Map(),
		users: new Map()
	};
	host.__sveltePersistRuneScopes ??= new AsyncLocalStorage<RequestScope | undefined>();
	return host.__sveltePersistRuneScopes.run(scope, async () => {
		try {
			return [await respond(scope), scope];
		} finally {
			for (const users of scope.users.values()) users.forEach((user) => user.save());
		}
	});
}

export function addHeaders(response: Response, { changes, varies }: RequestScope): Response {
	if (!varies && changes.size === 0) return response;
	const add = (target: Response): Response => {
		const vary = target.headers.get('vary') ?? '';
		if (!/(^|,)\s*(cookie|\*)\s*(,|$)/i.test(vary)) target.headers.append('vary', 'Cookie');
		for (const cookie of changes.values()) target.headers.append('set-cookie', cookie);
		return target;
	};
	try {
		return add(response);
	} catch {
		// The headers of `Response.redirect()` and of a fetched response cannot be changed.
		return add(new Response(response.body, response));
	}
}
