// For development: what has no meaning in an address.
import type { Options } from '../runtime/base/options.js';
import { JsonSerializer } from '../runtime/core/codec.js';
import type { StoreContext } from '../runtime/core/store.js';
import { warnOnce } from '../runtime/base/errors.js';
import type { Location } from '../runtime/base/storage.js';
import { isRecord } from '../runtime/value/shape.js';
import type { UrlOptions } from './url-store.js';

const ALWAYS: Partial<Record<keyof Options, string>> = {
	sync: 'Each tab has its own address, and `false` only keeps the variable from following Back.',
	writeInitial: 'What equals `initial` is never written.',
	merge: 'No other tab writes to this address.'
};

/** These apply to the storage of `remember`, if there is one. */
const NO_VERSION = 'A link has no version. Let `schema` convert the parameters of old links.';
const UNLESS_REMEMBERED: typeof ALWAYS = {
	ttl: 'A link does not expire.',
	version: NO_VERSION,
	migrate: NO_VERSION,
	mergeDefaults: 'A parameter that is absent always takes its default.',
	serialize: 'Parameters have the types of `initial`, and what is deeper is JSON.'
};

export function checkUrlOptions(given: UrlOptions, isKit: boolean): void {
	const { history = 'replace', shallow = true, remember, ...unknown } = given;
	function demand(condition: boolean, rule: string): void {
		if (!condition) throw new TypeError(`[svelte-persist-rune] In UrlStorageFactory, ${rule}.`);
	}
	demand(history === 'replace' || history === 'push', "`history` must be 'replace' or 'push'");
	demand(typeof shallow === 'boolean', '`shallow` must be a boolean');
	demand(!remember || typeof remember.storageRead === 'function', '`remember` must be a storage');
	if ('shallow' in given && !isKit) {
		warnOnce(
			"`shallow` has no effect without a router. Import from 'svelte-persist-rune/kit/url'."
		);
	}
	for (const name of Object.keys(unknown)) {
		warnOnce(
			`\`${name}\` is not an option of UrlStorageFactory, which takes \`history\`, \`shallow\` and \`remember\`.`
		);
	}
}

export function warnOfOptions(
	{ address, wrap }: Location,
	{ key, options, initial }: StoreContext,
	{ remember }: UrlOptions
): void {
	const warn = (message: string): void => warnOnce(`"${key}": ${message}`);
	for (const [name, why] of Object.entries({ ...ALWAYS, ...(!remember && UNLESS_REMEMBERED) })) {
		const value = options[name as keyof Options];
		if (value === undefined || value === JsonSerializer.serialize) continue;
		warn(
			`${name === 'serialize' ? 'A serializer' : `\`${name}\``} has no meaning in an address. ${why}`
		);
	}
	if ([options.from ?? []].flat().some((source) => source.storageRead)) {
		warn('`from` would move the value out of its storage, into one link. Use `remember`.');
	}
	if (wrap)
		warn('Encryption and compression have no meaning in an address, so nothing is written.');
	if (!address && !isRecord(initial)) warn('Only an object can do without a key in an address.');
}
