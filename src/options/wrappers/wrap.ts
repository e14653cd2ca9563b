import { toError } from '../../runtime/contracts/errors.js';
import {
	locate,
	present,
	traitsOf,
	withTraits,
	type Location
} from '../../runtime/contracts/location.js';
import type { Storage, Text } from '../../runtime/contracts/options.js';
import { members } from '../members.js';

/** What a wrapper does to keys and to text. */
interface Layer {
	address?(key: string): string;
	encode?(text: string, key: string): string;
	/** Throws if the text cannot be decoded. */
	decode?(text: string, key: string): string;
}

const unchanged = (text: string): string => text;

/** A storage that passes everything through a layer, and is synchronous if `given` is. */
export function wrap(given: Storage, layer: Layer): Storage {
	const { address = unchanged, encode = unchanged, decode = unchanged } = layer;
	const inner = members(given);

	function open(raw: Text | null, key: string): Text {
		const text = present(raw);
		try {
			return text === undefined ? text : decode(text, key);
		} catch (error) {
			throw toError('unreadable', key, error);
		}
	}

	const outer: Storage = {
		storageRead(key) {
			const raw = inner.storageRead(address(key));
			return typeof raw === 'object' && raw ? raw.then((text) => open(text, key)) : open(raw, key);
		},
		storageWrite: (key, text) => inner.storageWrite(address(key), encode(text, key)),
		storageRemove: inner.storageRemove && ((key) => inner.storageRemove!(address(key))),
		storageSubscribe:
			inner.storageSubscribe && ((key, notify) => inner.storageSubscribe!(address(key), notify)),
		storageUpdate:
			inner.storageUpdate &&
			((key, change) =>
				inner.storageUpdate!(address(key), (raw) => {
					const text = open(raw, key);
					const next = change(text);
					if (next === text) return raw;
					return next === undefined ? next : encode(next, key);
				}))
	};

	const methods = Object.entries(outer) as [keyof Storage, unknown][];
	function locateBeneath(storage: Storage, key: string): Location | undefined {
		if (methods.some(([name, method]) => storage[name] !== method)) return;
		const beneath = locate(inner, address(key));
		const { wrap: wrapText = unchanged, unwrap: unwrapText = unchanged } = beneath;
		return {
			...beneath,
			wrap: (text) => wrapText(encode(text, key)),
			unwrap: (text) => decode(unwrapText(text), key)
		};
	}
	return withTraits(outer, { locate: locateBeneath, limits: traitsOf(inner).limits });
}
