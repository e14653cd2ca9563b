import type * as Y from 'yjs';
import type { Options, PersistentRunesOptions, Storage } from '../runtime/base/options.js';
import { JsonSerializer, type Codec } from '../runtime/core/codec.js';
import type { Setup } from '../runtime/core/variable.js';
import { toError } from '../runtime/base/errors.js';
import { merges } from '../runtime/features/merges.js';
import { adapting, encoding } from '../runtime/features/options-codec.js';
import { paths } from '../runtime/features/paths.js';
import { upgrades } from '../runtime/features/upgrades.js';
import { arrayOf, Replica } from './replica.js';
import { Versions } from './versions.js';

/**
 * The value that a variable with these options would have, as plain data, or `undefined` if the document has
 * none. It needs no Svelte compiler, and changes nothing. It throws a `PersistError` if the value cannot be used.
 *
 * ```js
 * const todos = readYjs(doc, 'todos', { version, migrate, schema });
 * ```
 *
 * @param key With the prefixes of its storage.
 * @param options.initial For `mergeDefaults`, and for edits that were made while another device reset the value.
 */
export function readYjs<T = unknown>(
	doc: Y.Doc,
	key: string,
	options: PersistentRunesOptions<T> & { initial?: T } = {}
): T | undefined {
	if (typeof doc?.getArray !== 'function' || typeof key !== 'string') {
		throw new TypeError('readYjs needs a `Y.Doc` and a key.');
	}
	const setup = { options: { ...JsonSerializer, ...options } as Options & Storage } as Setup;
	for (const step of [adapting, merges, paths, upgrades, encoding])
		Object.assign(setup, step({ ...setup }));
	const codec: Codec = setup.codec;
	const initial = setup.mapping ? setup.mapping.toData(options.initial) : options.initial;
	const versions = new Versions({ key, options: setup.options, codec, initial, settings: setup });

	const replica = new Replica(arrayOf(doc, key));
	replica.refresh();
	if (replica.isEmpty) return;
	try {
		const data = versions.read(replica);
		if (data === undefined) return;
		const envelope = { payload: JSON.stringify(data), version: versions.current, changedAt: 0 };
		return codec.decode(envelope, { initial, known: {} })!.value as T;
	} catch (error) {
		throw toError('unreadable', key, error);
	}
}
