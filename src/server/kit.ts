import { createScope, currentRequest, type RequestScope } from '../runtime/base/request-scope.js';
import { CookieBridge, cookiesOf, type KitCookies } from './kit-cookies.js';
import { finish } from './response.js';
import { inScope } from './scope.js';

/** The part of SvelteKit's event that is used. Its own type has moved between major versions. */
interface Event {
	request: Request;
	url?: URL;
	cookies: { set(name: string, value: string, options: { path: string }): void };
	isSubRequest?: boolean;
	isDataRequest?: boolean;
	isRemoteRequest?: boolean;
}

/** The bridges of each request: its own first, then those of the sub-requests that share its state. */
const bridgesOf = new WeakMap<RequestScope, CookieBridge[]>();

/** These requests have an address of their own. */
const pageOf = ({ isDataRequest, isRemoteRequest, url }: Event): string | undefined =>
	isDataRequest || isRemoteRequest ? url?.href : undefined;

/** The names under which the event's cookies are not those of a request. */
function differences({ cookies }: Event, bridge: CookieBridge): string[] {
	const theirs = bridge.known();
	const own = cookiesOf(cookies as KitCookies | undefined);
	const names = [...own.keys(), ...theirs.keys()];
	return names.filter((name) => own.get(name) !== theirs.get(name));
}

/** SvelteKit's own answer to a thrown redirect takes no header, so one that may be cached is made here. */
function toRedirect(thrown: unknown, event: Event): Response | undefined {
	const { status, location } = (thrown ?? {}) as { status?: number; location?: unknown };
	const isPlain = !event.isDataRequest && !event.isRemoteRequest;
	if (typeof location !== 'string' || !isPlain || !/^(GET|HEAD)$/.test(event.request.method))
		return;
	if (status! >= 300 && status! <= 308)
		return new Response(null, { status, headers: { location } });
}

/**
 * The SvelteKit `handle` hook that makes persisted state per request, and reads and sets its cookies.
 *
 * ```js
 * export { persistHandle as handle } from 'svelte-persist-rune/kit';
 * ```
 */
export async function persistHandle<E extends Event>(input: {
	event: E;
	resolve(event: E): Response | Promise<Response>;
}): Promise<Response> {
	const { event } = input;
	const resolve = (): Response | Promise<Response> => input.resolve(event);
	const outer = event.isSubRequest ? currentRequest() : undefined;
	if (!outer) return respond(event, resolve, createScope(event.request, pageOf(event)));

	const response = await respondWithin(outer, event, resolve);
	// SvelteKit copies a sub-request's cookies to the outer response, behind the back of `cookies`.
	for (const bridge of bridgesOf.get(outer) ?? []) {
		bridge.missesWrites ||= response.headers.has('set-cookie');
	}
	return response;
}

type Resolve = () => Response | Promise<Response>;

/** `event.fetch` to the app itself is part of the outer request if it carries that one's cookies. */
async function respondWithin(
	outer: RequestScope,
	event: Event,
	resolve: Resolve
): Promise<Response> {
	const bridges = bridgesOf.get(outer) ?? [];
	const { credentials, headers } = event.request;
	// Not every platform's `Request` says what its `credentials` are.
	const omits =
		credentials === 'omit' || (!headers.get('cookie') && !!outer.request.headers.get('cookie'));
	const foreign = bridges.map((bridge) => differences(event, bridge));
	if (!omits && (!bridges.length || foreign.some((names) => !names.length))) {
		connect(event, outer);
		return resolve();
	}

	const scope = createScope(event.request);
	return respond(event, resolve, scope, () => {
		outer.varies ||= scope.varies && !omits;
		// These would reach the visitor, and replace cookies that the sub-request has not seen.
		for (const name of omits ? scope.changes.keys() : foreign[0]) scope.changes.delete(name);
	});
}

function connect({ cookies, request }: Event, scope: RequestScope): CookieBridge | undefined {
	if (!cookies) return;
	const bridge = new CookieBridge(scope, cookies as KitCookies, request);
	bridgesOf.set(scope, [...(bridgesOf.get(scope) ?? []), bridge]);
	return bridge;
}

async function respond(
	event: Event,
	resolve: Resolve,
	scope: RequestScope,
	beforeHeaders?: () => void
): Promise<Response> {
	const bridge = connect(event, scope);
	try {
		return finish(await inScope(scope, resolve).finally(beforeHeaders), scope);
	} catch (thrown) {
		const redirect = scope.varies && bridge?.missesWrites === false && toRedirect(thrown, event);
		if (redirect) {
			for (const header of bridge.headers()) redirect.headers.append('set-cookie', header);
			return finish(redirect, scope);
		}
		try {
			bridge?.handOver();
		} catch (refusal) {
			console.error('[svelte-persist-rune] SvelteKit did not take a changed cookie.', refusal);
		}
		throw thrown;
	}
}
