import { parseCookies } from '../runtime/base/cookie-text.js';
import { currentRequest } from '../runtime/base/request-scope.js';
import { CookieBridge, type KitCookies } from './kit-cookies.js';
import { addHeaders, createScope, inScope } from './scope.js';

/** The part of SvelteKit's event that is used. Its own type has moved between major versions. */
interface Event {
	request: Request;
	cookies: { set(name: string, value: string, options: { path: string }): void };
	isSubRequest?: boolean;
	isDataRequest?: boolean;
	isRemoteRequest?: boolean;
}

/** Whether the event has just the cookies that its request brought: no earlier hook has set one. */
function hasOwnCookies({ request, cookies }: Event): boolean {
	const sent = parseCookies(request.headers.get('cookie') ?? '');
	const seen = (cookies as KitCookies).getAll({ decode: String });
	return (
		seen.length === sent.size && seen.every(({ name, value }) => sent.get(name)?.[0] === value)
	);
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
	const { event, resolve } = input;
	const cookies = event.cookies as KitCookies | undefined;
	// `event.fetch` to the app itself is part of the outer request, whose response sets the cookies.
	const outer = event.isSubRequest ? currentRequest() : undefined;
	const scope = outer ?? createScope(event.request);
	const knowsAllCookies = !!cookies?.getAll && hasOwnCookies(event);
	const bridge = cookies && new CookieBridge(scope, cookies);
	if (outer) return resolve(event);

	try {
		return addHeaders(await inScope(scope, () => resolve(event)), scope);
	} catch (thrown) {
		const redirect = scope.varies && knowsAllCookies && toRedirect(thrown, event);
		if (redirect) {
			for (const header of bridge!.headers()) redirect.headers.append('set-cookie', header);
			return addHeaders(redirect, scope);
		}
		try {
			bridge?.handOver();
		} catch (refusal) {
			console.error('[svelte-persist-rune] SvelteKit did not take a changed cookie.', refusal);
		}
		throw thrown;
	}
}
