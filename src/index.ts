import { explainMissingPlugin } from './runtime/platform/explain-missing-plugin.js';

export { PersistError } from './runtime/contracts/errors.js';
export { resetAll } from './runtime/sync/reset-all.js';
export type { PersistHandle } from './runtime/contracts/handle.js';
export type {
	PersistentRunesOptions,
	PersistentRunesSerializer,
	PersistentRunesStorage
} from './runtime/contracts/options.js';

explainMissingPlugin();
