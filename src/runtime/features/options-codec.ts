// The codec of a call with options: any serializer, a version, a time, and what the steps add.
import type { Serializer, Storage } from '../base/options.js';
import { isAmbiguousJson } from '../core/ambiguous-text.js';
import { JsonSerializer, parseLeniently, refuseNewer, seal } from '../core/codec.js';
import type { Codec, Restore } from '../core/codec.js';
import { printCollections } from './collections.js';
import { extensionOf, serializerExtensionOf } from './extension.js';
import type { Setup, Step, Upgraded } from '../core/variable.js';
import { check as checkValue } from '../value/check.js';
import { mergeCollections } from '../value/instances.js';
import { isPlainData } from '../value/shape.js';

/** @param source For `from`: the serializer and the storage that a value used to have. */
export function createCodec(setup: Setup, source = setup.options as Serializer & Storage): Codec {
	const { options, projection, upgrade, check, mapping, restore = (value) => value } = setup;
	const { version = 0, ttl } = options;
	const { limits } = extensionOf(source);
	const { isAmbiguous = isAmbiguousJson, checkText, checked } = serializerExtensionOf(source);
	const readsJson = source.deserialize === JsonSerializer.deserialize;
	const usesJson = readsJson && source.serialize === JsonSerializer.serialize;

	function parse(payload: string, initial?: unknown): unknown {
		if (limits) checkText?.(payload, limits);
		const value: unknown = readsJson
			? parseLeniently(payload, initial)
			: source.deserialize(payload);
		// Some serializers answer text that is not theirs with nothing.
		if (value === undefined) throw Error('the serializer found no value in the text');
		limits?.check(value);
		if (readsJson) return value;
		check!(value, true);
		return mapping ? mapping.toData(value) : value;
	}

	const complete: Restore = (value, initial) =>
		restore(projection ? projection.complete(value, initial) : value, initial);

	/** The way from parsed data to a value: `migrate`, `mergeDefaults`, `schema`, and what text lacks. */
	function open(data: unknown, storedVersion: number, initial: unknown): Upgraded {
		const upgraded = upgrade?.(data, storedVersion, initial) ?? { value: data };
		return { ...upgraded, value: complete(upgraded.value, initial) };
	}

	function revive(data: unknown, initial: unknown): unknown {
		try {
			return open(data, version, initial).value;
		} catch {
			// The data holds an unsaved edit, which no schema has checked. That must not be lost here.
			return complete(data, initial);
		}
	}

	const codec: Codec = {
		isJson: usesJson && !projection,
		parse,
		revive,
		overlay: projection && ((value, local) => projection.overlay(value, local)),

		print(value) {
			if (value === undefined) return;
			const selected = projection ? projection.overlay(value) : value;
			const text = usesJson ? printCollections(selected) : source.serialize(check!(selected));
			if (typeof text !== 'string') throw Error('the serializer gave no text');
			return text;
		},

		encode(payload, changedAt) {
			const isKnownToOpen = usesJson || source.serialize === checked;
			if (limits || !isKnownToOpen) parse(payload);
			return seal({ payload, version, changedAt: ttl ? changedAt : 0 });
		},

		decode(envelope, { initial, known }) {
			refuseNewer(envelope, version);
			// A time in the future comes from a wrong clock, and must not keep the value alive.
			const changedAt = ttl ? Math.min(envelope.changedAt, Date.now()) : 0;
			if (changedAt && changedAt + ttl! <= Date.now()) return;

			const { payload } = envelope;
			const isParsed = usesJson && typeof payload !== 'string';
			const text = isParsed ? '' : `${payload}`;
			const parsed = isParsed ? payload.value : parse(text, initial);
			const isMigrated = envelope.version < version;
			const lacksTime = ttl && (!changedAt || changedAt < envelope.changedAt);
			// Later on, another declaration may be storing those fields on purpose.
			const hasOmitted = known.isUnread && projection?.hasOmitted(parsed);
			return {
				...open(parsed, envelope.version, initial),
				changedAt,
				isMigrated,
				due: isMigrated || lacksTime || hasOmitted ? 'store' : undefined,
				needsBackup: isAmbiguous(text, parsed, initial)
			};
		}
	};
	return mapping?.wrapCodec(codec) ?? codec;
}

/** For a serializer that may bring more than its two methods. */
export const adapting: Step = (setup) =>
	serializerExtensionOf(setup.options as Serializer).adapt?.(setup);

/** For any serializer but the default one, whose values may hold more than JSON does. */
export const serializing: Step = ({ rules }) => ({
	check: checkValue,
	rules: { ...rules, other: mergeCollections }
});

/** For a serializer, for a storage that may have limits, and for the options that shape the text. */
export const encoding: Step = (setup) => ({ codec: createCodec(setup), isPlain: isPlainData });
