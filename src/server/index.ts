import { addHeaders, createScope, inScope } from './scope.js';

/**
 * Runs `respond` with persisted state that belongs to this request alone. State on cookie storage
 * has the request's values, and the response gets `Set-Cookie` and `Vary` as needed.
 */
export async function withRequest(
	request: Request,
	respond: () => Response | Promise<Response>
): Promise<Response> {
	const scope = createScope(request);
	return addHeaders(await inScope(scope, () => respond()), scope);
}
