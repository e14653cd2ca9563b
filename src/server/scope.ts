import { AsyncLocalStorage } from 'node:async_hooks';
import { host, type RequestScope } from '../runtime/base/request-scope.js';

/** It exists before the first request, so that code outside any request can be told from a plain script. */
export const scopes = (host.__sveltePersistRuneScopes ??= new AsyncLocalStorage<
	RequestScope | undefined
>());

/** Sets the cookies of all the states that have changed. It must run within the scope. */
export function saveAll({ users }: RequestScope): void {
	for (const group of users.values()) group.forEach((user) => user.save());
}

/** Runs `respond` as one request, then saves what it changed, also if it throws. */
export function inScope<T>(scope: RequestScope, respond: () => T | Promise<T>): Promise<T> {
	return scopes.run(scope, async () => {
		try {
			return await respond();
		} finally {
			saveAll(scope);
		}
	});
}
