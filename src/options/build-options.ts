import { members } from '../runtime/contracts/members.js';
import { JsonSerializer } from '../runtime/format/json.js';
import '../runtime/platform/missing-plugin.js';
import type {
	PersistentRunesOptions,
	PersistentRunesSerializer,
	PersistentRunesStorage
} from '../runtime/contracts/options.js';
import { BrowserLocalStorage } from '../runtime/platform/web-storage.js';

/**
 * Composes the third argument of `$persist`.
 *
 * @param serializer JSON if `undefined`.
 * @param storage `localStorage` if `undefined`.
 * @param rest Any other options.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- options fit any value unless they name its paths
export function buildOptions<T = any>(
	serializer?: PersistentRunesSerializer,
	storage?: PersistentRunesStorage,
	rest?: PersistentRunesOptions<NoInfer<T>>
): PersistentRunesOptions<T> & PersistentRunesSerializer & PersistentRunesStorage {
	return {
		...members(serializer ?? JsonSerializer),
		...members(storage ?? BrowserLocalStorage),
		...rest
	};
}
