import type { RequestScope } from '../runtime/base/request-scope.js';
import { scopes } from './scope.js';

function isByteStream(stream: ReadableStream): boolean {
	try {
		stream.getReader({ mode: 'byob' }).releaseLock();
		return true;
	} catch {
		return false;
	}
}

/**
 * A stream runs its `pull` and `cancel` in the context of whoever reads it, which is the server and
 * no longer the request. This one reads `body` from within the request, and only when it is read itself.
 */
function readInScope(body: ReadableStream, scope: RequestScope): ReadableStream {
	let reader: ReadableStreamDefaultReader | undefined;
	async function step<T>(task: (reader: ReadableStreamDefaultReader) => Promise<T>): Promise<T> {
		try {
			return await scopes.run(scope, () => task((reader ??= body.getReader())));
		} catch (error) {
			scope.isOver = true;
			throw error;
		}
	}
	const source = {
		type: isByteStream(body) ? 'bytes' : undefined,
		async pull(
			controller: ReadableStreamDefaultController & Partial<ReadableByteStreamController>
		) {
			const { done, value } = await step((from) => from.read());
			if (!done) return controller.enqueue(value);
			scope.isOver = true;
			controller.close();
			controller.byobRequest?.respond(0);
		},
		async cancel(reason: unknown) {
			await step((from) => from.cancel(reason));
			scope.isOver = true;
		}
	};
	return new ReadableStream(source as UnderlyingSource, { highWaterMark: 0 });
}

/** The same response with another body, if it can be made anew. */
function remake(response: Response, body: ReadableStream | null): Response | undefined {
	try {
		const result = new Response(body, response);
		// The constructor leaves out what `fetch` has noted, and what the app has added.
		const added = Object.keys(response).filter((name) => !(name in result));
		for (const name of ['url', 'redirected', 'type', ...added] as 'url'[]) {
			const value = response[name];
			if (result[name] === value) continue;
			Object.defineProperty(result, name, { value, enumerable: true, configurable: true });
		}
		return result;
	} catch {
		// It is an upgrade to a WebSocket, a network error, or has a status that no cache would keep.
	}
}

/**
 * The response with the request's cookies, and with a body that is made within the request. The one
 * that is given stays as it is, since the app may hand it to the next visitor.
 */
export function finish(response: Response, scope: RequestScope): Response {
	const { body } = response;
	const { changes, varies } = scope;
	const needsHeaders = varies || changes.size > 0;
	scope.sent = new Map(changes);
	scope.isOver = !body;
	if (body ? body.locked || response.bodyUsed : !needsHeaders) return response;

	const result = remake(response, body && readInScope(body, scope));
	if (!result || !needsHeaders) return result ?? response;
	const { headers } = result;
	const vary = headers.get('vary') ?? '';
	if (!/(^|,)\s*(cookie|\*)\s*(,|$)/i.test(vary)) headers.append('vary', 'Cookie');
	for (const cookie of [...changes.values()].flat()) headers.append('set-cookie', cookie);
	return result;
}
