import { toError } from '../../runtime/base/errors.js';
import { run, type Job } from '../../runtime/base/job.js';
import { hasMethodsOf, present } from '../../runtime/base/storage.js';
import { locate, extensionOf, extend } from '../../runtime/features/extension.js';
import { withoutLeftovers } from '../../runtime/features/leftovers.js';
import type { Location } from '../../runtime/base/storage.js';
import { members } from '../../runtime/base/storage.js';
import type { Storage, Text } from '../../runtime/base/options.js';

/** What a wrapper does to keys and to text. `part` names a further record of an entry. */
interface Layer {
	prefix?: string;
	/** The key of an encryption. */
	secret?: string;
	encode?(text: string, key: string, part?: string): string;
	/** Throws if the text cannot be decoded. */
	decode?(text: string, key: string, part?: string): string;
}

const unchanged = (text: string): string => text;

/** A storage that passes everything through a layer, and is synchronous if `given` is. */
export function wrap(given: Storage, layer: Layer): Storage {
	if (typeof given?.storageRead !== 'function') {
		throw new TypeError('The first argument of a wrapper must be a storage.');
	}
	const { prefix = '', encode = unchanged, decode = unchanged } = layer;
	const inner = withoutLeftovers(members(given));

	/** Undoes the layer for an entry at a location beneath it. */
	function decoderAt({ storage }: Location, key: string): Required<Location>['unwrap'] {
		const { decodeRecords } = extensionOf(storage);
		const one = (text: string, part?: string): string => decode(text, key, part);
		return (text, part) => (part || !decodeRecords ? one(text, part) : decodeRecords(text, one));
	}

	function open(raw: Text | null, key: string): Text {
		const text = present(raw);
		try {
			return text === undefined ? text : decoderAt(locate(inner, prefix + key), key)(text);
		} catch (error) {
			throw toError('unreadable', key, error);
		}
	}

	function* read(key: string): Job<Text> {
		return open(yield inner.storageRead(prefix + key), key);
	}

	function* list(): Job<string[]> {
		const keys: string[] = [...(yield inner.storageKeys!())];
		return keys.filter((key) => key.startsWith(prefix)).map((key) => key.slice(prefix.length));
	}

	const own: Storage = {
		storageRead: (key) => run(read(key)),
		storageWrite: (key, text) => inner.storageWrite(prefix + key, encode(text, key)),
		storageRemove: inner.storageRemove && ((key) => inner.storageRemove!(prefix + key)),
		storageSubscribe:
			inner.storageSubscribe && ((key, notify) => inner.storageSubscribe!(prefix + key, notify)),
		storageUpdate:
			inner.storageUpdate &&
			((key, change) =>
				inner.storageUpdate!(prefix + key, (raw) => {
					const text = open(raw, key);
					const next = change(text);
					if (next === text) return raw;
					return next === undefined ? next : encode(next, key);
				})),
		storageKeys: inner.storageKeys && (() => run(list()))
	};

	function locateBeneath(storage: Storage, key: string): Location | undefined {
		if (!hasMethodsOf(storage, own)) return;
		const beneath = locate(inner, prefix + key);
		if (!layer.decode) return beneath;
		const { wrap: wrapText = unchanged, unwrap: unwrapText = unchanged } = beneath;
		const unwrap = decoderAt(beneath, key);
		return {
			...beneath,
			secret: layer.secret ? `${beneath.secret ?? ''}${layer.secret}:${key}` : beneath.secret,
			wrap: (text, part) => wrapText(encode(text, key, part), part),
			unwrap: (text, part) => unwrap(unwrapText(text, part), part)
		};
	}
	const { limits, switches } = extensionOf(inner);
	return extend({ ...own }, { locate: locateBeneath, limits, switches });
}
