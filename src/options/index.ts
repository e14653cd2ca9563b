export { JsonSerializer } from '../runtime/core/codec.js';
export { buildOptions } from './build-options.js';
export { DevalueSerializer, DevalueSerializerFactory } from './serializers/devalue.js';
export {
	ESSerializerSerializer,
	ESSerializerSerializerFactory
} from './serializers/esserializer.js';
export { JsonSerializerFactory } from './serializers/json.js';
export { MacfjaSerializer, MacfjaSerializerFactory } from './serializers/macfja.js';
export { ModelSerializer, ModelSerializerFactory } from './serializers/models/index.js';
export { NextJsonSerializer, NextJsonSerializerFactory } from './serializers/next-json.js';
export { SuperJsonSerializer } from './serializers/superjson.js';
export { TextSerializer } from './serializers/text.js';
export { ChromeStorageFactory } from './storages/chrome.js';
export { BrowserCookieStorage, BrowserCookieStorageFactory } from './storages/cookie/index.js';
export {
	BrowserIndexedDBStorage,
	BrowserIndexedDBStorageFactory
} from './storages/indexed-db/index.js';
export { MemoryStorage, MemoryStorageFactory } from './storages/memory.js';
export { switchStorage } from './storages/switch.js';
export { fromUnstorage } from './storages/unstorage.js';
export { BrowserLocalStorage, BrowserSessionStorage } from './storages/web.js';
export { addCompressionStorage } from './wrappers/compression.js';
export { addEncryptionStorage } from './wrappers/encryption.js';
export { addPrefixStorage } from './wrappers/prefix.js';
