import { parseCookies } from './cookie-text.js';

/** A variable's state for one request, as the request's other parts see it. */
export interface CookieUser {
	/** Sets the cookie if the state has changed, and takes in what others have set. */
	save(): unknown;
	/** The server's own code has set or deleted the cookie, and that wins over unsaved edits. */
	overrule(): void;
}

/** What the runtime keeps for one request on a server. */
export interface RequestScope {
	request: Request;
	/** The address of the page that the request is for. */
	url: string;
	/** The request's cookies as `parseCookies` gives them, with the changes made so far. */
	cookies: Map<string, string[]>;
	/** The `Set-Cookie` values for each changed cookie. */
	changes: Map<string, string[]>;
	/** Those of them that went out with the response's headers, once they have. */
	sent?: Map<string, string[]>;
	/** True once the response has ended, with its body. */
	isOver?: boolean;
	/** Whether a cookie was read. */
	varies: boolean;
	/** The state of each variable under each key that this request has used. */
	states: Map<object, Map<string, unknown>>;
	/** By cookie name, the states that are kept in it. */
	users: Map<string, CookieUser[]>;
}

export const createScope = (request: Request, url = request.url): RequestScope => ({
	request,
	url,
	cookies: parseCookies(request.headers.get('cookie') ?? ''),
	changes: new Map(),
	varies: false,
	states: new Map(),
	users: new Map()
});

/** The part of `AsyncLocalStorage` that is used. */
export interface Scopes {
	getStore(): RequestScope | undefined;
	run<T>(scope: RequestScope | undefined, task: () => T): T;
}

/** On the global object, because a server may load the package twice: bundled, and not. */
export const host = globalThis as { __sveltePersistRuneScopes?: Scopes };

export const currentRequest = (): RequestScope | undefined =>
	host.__sveltePersistRuneScopes?.getStore();

export function outsideRequest<T>(task: () => T): T {
	const scopes = host.__sveltePersistRuneScopes;
	return scopes ? scopes.run(undefined, task) : task();
}
