import { DEV } from 'esm-env';
import { STORAGE_FIRST, STORAGE_REPLACED } from '../runtime/base/option-checks.js';
import { members, NO_STORAGE } from '../runtime/base/storage.js';
import { JsonSerializer } from '../runtime/core/codec.js';
import '../runtime/base/missing-plugin.js';
import type {
	PersistentRunesOptions,
	PersistentRunesSerializer,
	PersistentRunesStorage,
	SynchronousSteps
} from '../runtime/base/options.js';
import { BrowserLocalStorage } from './storages/web.js';

/**
 * Composes the third argument of `$persist`.
 *
 * @param serializer JSON if `undefined`.
 * @param storage `localStorage` if `undefined`.
 * @param rest Any other options.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- options fit any value unless they name its paths
export function buildOptions<T = any, Results = unknown>(
	serializer?: PersistentRunesSerializer,
	storage?: PersistentRunesStorage,
	rest?: PersistentRunesOptions<NoInfer<T>> & SynchronousSteps<Results>
): PersistentRunesOptions<T> & PersistentRunesSerializer & PersistentRunesStorage {
	const options = {
		...members(serializer ?? JsonSerializer),
		...NO_STORAGE,
		...members(storage ?? BrowserLocalStorage),
		...rest
	};
	// The warning comes with the variable, which knows the key.
	if (DEV && serializer && 'storageRead' in serializer && !(storage && serializer.serialize)) {
		Object.assign(options, { [STORAGE_FIRST]: true });
	}
	if (DEV && storage && rest?.storageRead && rest.storageWrite) {
		const isOther = rest.storageRead !== members(storage).storageRead;
		if (isOther) Object.assign(options, { [STORAGE_REPLACED]: true });
	}
	return options;
}
