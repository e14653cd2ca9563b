// Value ↔ stored text.
import { PersistError, toError } from '../base/errors.js';
import type { PersistentRunesSerializer, Text } from '../base/options.js';
import { ABSENT } from '../base/storage.js';
import { isObject, limitDepth, type Container } from '../value/shape.js';
import type { AmbiguityRule } from './ambiguous-text.js';

/** JSON data that never changes, in place of its text. That is made only if it is asked for. */
export interface Snapshot {
	readonly value: unknown;
	toString(): string;
	/** It gives `undefined` if the texts have to be compared. */
	equals(other: Payload): boolean | undefined;
}

/** The serializer's output for a value, or the error that it threw. `undefined` is no value. */
export type Payload = Text | Snapshot | PersistError;

export function isSamePayload(a: Payload, b: Payload): boolean {
	if (a === b) return true;
	const asSnapshots = (a as Partial<Snapshot> | undefined)?.equals?.(b);
	return asSnapshots ?? a?.toString() === b?.toString();
}

export function textOf(payload: Payload): Text {
	if (payload instanceof Error) throw payload;
	return payload?.toString();
}

export interface Envelope<Content = string> {
	payload: Content;
	/** The version of the value's shape. */
	version: number;
	/** The time of the value's last change, or 0 if that is not kept. */
	changedAt: number;
}

/** The start of every format of ours: envelopes, and encrypted or compressed text. */
const MARKER = /^~[pez]\d+:/;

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

/** What stored text holds. */
export interface Decoded {
	/** In the current shape. The fields that are never stored are those of `initial`. */
	value: unknown;
	changedAt?: number;
	/** The text may mean something else, and is backed up before it is overwritten. */
	needsBackup?: boolean;
	/** The text has an older version. */
	isMigrated?: boolean;
	/** The write that is due even without an edit, as for a text in an old form. */
	due?: 'store' | 'remove';
	/** The text lacks fields that the value has got from `mergeDefaults` or `schema`. */
	lacksFields?: boolean;
	/** Why the text cannot be used, or with a value, why only that much of it can. */
	error?: PersistError;
}

export interface DecodeContext {
	initial: unknown;
	known: { isUnread?: boolean };
}

/** Gives parsed data, from `initial`, what its text leaves out or cannot hold. */
export type Restore = (data: unknown, initial: unknown) => unknown;

export interface Codec {
	/** True if a value's payload is its JSON, so that a snapshot can stand for it. */
	readonly isJson: boolean;
	print(value: unknown): Text;
	parse(payload: string): unknown;
	/** The text for the storage, if that is not just the payload. It throws if that text would not open again. */
	encode?(payload: string, changedAt: number): string;
	/** With a mapping: the same for a store that keeps files, which `encode` refuses. */
	encodeWithFiles?: Codec['encode'];
	/** Gives `undefined` for a value that has expired, and throws for text that cannot be used. */
	decode(envelope: Envelope<string | Snapshot>, context: DecodeContext): Decoded | undefined;
	/** Does to data of the current version what `decode` does after parsing. See `toValue`. */
	revive?: Restore;
	/** For `pick` and `omit`: the stored parts of `value`, with the other parts of `local`. */
	overlay?(value: unknown, local: unknown): unknown;
}

/** The payload of a value. It never throws. */
export function capture(codec: Codec, value: unknown): Payload {
	try {
		return codec.print(value);
	} catch (error) {
		return toError('unserializable', '', error);
	}
}

/** The data of a payload, as a reload would parse it. */
export function dataOf(codec: Codec, payload: Payload): unknown {
	return payload === undefined ? payload : codec.parse(textOf(payload)!);
}

/** The value that a variable gets for data, which is the one that a load of that data would give. */
export function toValue(
	{ codec, initial }: { codec: Codec; initial: unknown },
	data: unknown
): unknown {
	return codec.revive && data !== undefined ? codec.revive(data, initial) : data;
}

/** JSON, the default serializer. It stores plain objects, arrays and JSON's primitives. */
export const JsonSerializer: PersistentRunesSerializer = {
	serialize: (value) => JSON.stringify(value),
	deserialize: (text) => JSON.parse(text)
};

/**
 * Throws if JSON nests too deeply. In parsed data it also drops `__proto__` keys, which would turn
 * into a prototype as soon as any code copied them by assignment.
 */
function checkJson(object: Container, isParsed: boolean, depth = 1): void {
	limitDepth(depth);
	if (isParsed) delete object.__proto__;
	else if ('toJSON' in object) return;
	for (const part of Object.values(object)) {
		if (typeof part === 'object' && part) checkJson(part as Container, isParsed, depth + 1);
	}
}

export function parseJson(payload: string): unknown {
	const value: unknown = JSON.parse(payload);
	if (isObject(value)) checkJson(value as Container, true);
	return value;
}

/** Hand-written code stores strings without quotes. So is any text that JSON would not write. */
export function parseLeniently(payload: string, initial: unknown): unknown {
	const mayBeBare = typeof initial === 'string' && payload[0] !== '"' && !MARKER.test(payload);
	try {
		const value = parseJson(payload);
		return mayBeBare && JSON.stringify(value) !== payload ? payload : value;
	} catch (error) {
		if (mayBeBare) return payload;
		throw error;
	}
}

export function refuseNewer({ version }: Envelope<unknown>, current = 0): void {
	if (version > current) throw new PersistError('newer_version', '', version);
}

export function printJson(value: unknown): Text {
	const text = JSON.stringify(value) as Text;
	if (value !== undefined && !text) throw Error('the serializer gave no text');
	if (isObject(value)) checkJson(value as Container, false);
	return text;
}

/**
 * The codec of JSON without a version or a time.
 *
 * @param open Parses a payload. Where `initial` may be a string, it has to be lenient.
 */
export const createJsonCodec = (
	isAmbiguous: AmbiguityRule,
	print: Codec['print'],
	open: (payload: string, initial: unknown) => unknown = parseJson,
	revive?: Restore
): Codec => ({
	isJson: true,
	print,
	parse: parseJson,
	revive,
	decode(envelope, { initial }) {
		refuseNewer(envelope);
		const payload = `${envelope.payload}`;
		const value = open(payload, initial);
		return {
			value: revive?.(value, initial) ?? value,
			needsBackup: isAmbiguous(payload, value, initial)
		};
	}
});
