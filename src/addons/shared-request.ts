import { locate } from '../runtime/features/extension.js';
import type { Storage } from '../runtime/base/options.js';

interface Flight {
	result: Promise<unknown>;
	controller: AbortController;
	waiting: number;
}

const flights = new WeakMap<Storage['storageRead'], Map<string, Flight>>();

/**
 * Starts the request for an entry, or joins the one that is under way. The request is aborted once
 * all who wait for it have left.
 */
export function joinRequest(
	storage: Storage,
	key: string,
	send: (signal: AbortSignal) => unknown
): { result: Promise<unknown>; leave(): void } {
	const { storage: beneath, address } = locate(storage, key);
	const { storageRead } = beneath;
	const byKey = flights.get(storageRead) ?? new Map<string, Flight>();
	flights.set(storageRead, byKey);

	const end = (): boolean => byKey.get(address) === flight && byKey.delete(address);
	function launch(): Flight {
		const controller = new AbortController();
		const result = (async () => send(controller.signal))().finally(end);
		return { result, controller, waiting: 0 };
	}

	const flight = byKey.get(address) ?? launch();
	byKey.set(address, flight);
	flight.waiting++;
	return {
		result: flight.result,
		leave() {
			if (--flight.waiting === 0 && end()) flight.controller.abort();
		}
	};
}
