import { explainMissingPlugin } from './runtime/base/explain-missing-plugin.js';

export { PersistError } from './runtime/base/errors.js';
export { resetAll } from './addons/reset-all.js';
export type {
	PersistHandle,
	PersistentRunesOptions,
	PersistentRunesSerializer,
	PersistentRunesStorage
} from './runtime/base/options.js';

explainMissingPlugin();
