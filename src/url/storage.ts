import { DEV } from 'esm-env';
import '../runtime/base/missing-plugin.js';
import type { Storage, Text } from '../runtime/base/options.js';
import { members } from '../runtime/base/storage.js';
import { extend } from '../runtime/features/extension.js';
import type { AddressBar } from './address-bar.js';
import { checkUrlOptions, warnOfOptions } from './mistakes.js';
import { printQuery, writeQuery } from './query.js';
import { currentUrl, UrlStore, type UrlOptions } from './url-store.js';

/** The public methods deal in one parameter and its text. A variable goes beneath them. */
export function createUrlStorage(bar: AddressBar, given: UrlOptions): Storage {
	if (DEV) checkUrlOptions(given, !!bar.router.isKit);
	const options = { ...given, remember: given.remember && members(given.remember) };

	const put = (key: string, text?: Text): Promise<void> =>
		bar.update(({ url }) =>
			writeQuery(url, (name) => name === key, printQuery(text === undefined ? [] : [[key, text]]))
		);

	return extend(
		{
			storageRead: (key) => currentUrl(bar).searchParams.get(key),
			storageWrite: put,
			storageRemove: (key) => put(key),
			storageSubscribe: (_, notify) => bar.subscribe(notify),
			// `resetAll` reaches the open variables. Other parameters are not known to be ours.
			storageKeys: () => []
		},
		{
			name: 'address',
			perRequest: true,
			knowsRenderedPage: !!bar.router.renderedUrl,
			open(location, context) {
				// An app that has replaced the method gets its text.
				if (location.storage.storageWrite !== put) return;
				if (DEV) warnOfOptions(location, context, options);
				return new UrlStore(location, context, bar, options);
			}
		}
	);
}
