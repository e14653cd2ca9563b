import { GUEST, keysOf } from './web-storage.js';

/** The keys under `GUEST + prefix`, without that. A worker or a sandboxed page has none. */
export function guestKeys(prefix: string): string[] {
	const start = GUEST + prefix;
	try {
		return keysOf(localStorage)
			.filter((key) => key.startsWith(start))
			.map((key) => key.slice(start.length));
	} catch {
		return [];
	}
}
