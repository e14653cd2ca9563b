import { createScope } from '../runtime/base/request-scope.js';
import { finish } from './response.js';
import { inScope } from './scope.js';

/**
 * Runs `respond` with persisted state that belongs to this request alone. State on cookie storage
 * has the request's values, and the response gets `Set-Cookie` and `Vary` as needed.
 */
export async function withRequest(
	request: Request,
	respond: () => Response | Promise<Response>
): Promise<Response> {
	const scope = createScope(request);
	return finish(await inScope(scope, () => respond()), scope);
}
