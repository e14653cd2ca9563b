import type { RequestScope } from '../runtime/platform/request-scope.js';
import { addHeaders, inScope } from './scope.js';

/** The part of SvelteKit's event that is used. Its own type has moved between major versions. */
interface Event {
	request: Request;
	cookies: { set(name: string, value: string, options: { path: string }): void };
}

/** SvelteKit answers a redirect that a later hook throws itself, with the cookies that it knows. */
function handOver({ changes }: RequestScope, { cookies }: Event): void {
	for (const header of changes.values()) {
		const [[name, value], ...rest] = header.split('; ').map((part) => part.split(/=(.*)/s));
		const attributes: Record<string, string | undefined> = Object.fromEntries(rest);
		const options = {
			path: attributes.Path!,
			domain: attributes.Domain,
			expires: attributes.Expires && new Date(attributes.Expires),
			maxAge: attributes['Max-Age'] && Number(attributes['Max-Age']),
			sameSite: attributes.SameSite?.toLowerCase(),
			secure: 'Secure' in attributes,
			httpOnly: false,
			encode: String
		};
		cookies.set(name, value, options);
	}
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
	let scope: RequestScope | undefined;
	try {
		const [response] = await inScope(event.request, (opened) => {
			scope = opened;
			return resolve(event);
		});
		return addHeaders(response, scope!);
	} catch (thrown) {
		try {
			if (scope) handOver(scope, event);
		} catch (refusal) {
			console.error('[svelte-persist-rune] SvelteKit did not take a changed cookie.', refusal);
		}
		throw thrown;
	}
}
