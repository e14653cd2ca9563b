import { ABSENT } from '../contracts/location.js';

export interface Envelope {
	/** The serializer's output. */
	payload: string;
	/** The version of the value's shape. */
	version: number;
	/** The time of the value's last change, or 0 if that is not kept. */
	changedAt: number;
}

/** The start of every format of ours: envelopes, and encrypted or compressed text. */
export const MARKER = /^~[pez]\d+:/;

/** A payload that could be mistaken for something else always gets a header. */
export function seal({ payload, version, changedAt }: Envelope): string {
	const needsHeader =
		version || changedAt || payload === ABSENT || MARKER.test(payload.slice(0, 20));
	return needsHeader ? `~p1:${version}:${changedAt}:${payload}` : payload;
}

/**
 * A header of a later format reads as a version that no code has reached. `~p0:` is no header: it
 * starts a journal that could not be put together, and that no serializer reads.
 */
export function unseal(text: string): Envelope {
	const header = /^~p(?:1:(\d+):(\d+):|(?![01]:)\d+:)/.exec(text);
	if (!header) return { payload: text, version: 0, changedAt: 0 };
	const [whole, version = Infinity, changedAt] = header;
	return { payload: text.slice(whole.length), version: +version, changedAt: +changedAt };
}
