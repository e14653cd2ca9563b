import { gcm } from '@noble/ciphers/aes.js';
import { concatBytes, hexToBytes, randomBytes } from '@noble/ciphers/utils.js';
import { PersistError } from '../../runtime/base/errors.js';
import type { PersistentRunesStorage } from '../../runtime/base/options.js';
import { fromBase64, toBase64, toBytes, toText } from './bytes.js';
import { decryptLegacy } from './legacy-encryption.js';
import { wrap } from './wrap.js';

const MARKER = '~e1:';
const NONCE = 12;

/** The associated data. No key has the byte between the two, so no entry can pass for a part. */
const binding = (key: string, part?: string): Uint8Array =>
	part ? concatBytes(toBytes(key), Uint8Array.of(0xfe), toBytes(part)) : toBytes(key);

/**
 * Encrypts values with AES-GCM. A key that ships with the app hides them from a look at the storage,
 * but not from anyone who can run or read the app's code.
 *
 * @param hexKey 32, 48 or 64 hexadecimal digits.
 * @param _iv Ignored: every write takes a new random nonce.
 */
export function addEncryptionStorage(
	storage: PersistentRunesStorage,
	hexKey: string,
	_iv?: unknown
): PersistentRunesStorage {
	if (typeof hexKey !== 'string' || !/^(?:[\da-f]{16}){2,4}$/i.test(hexKey)) {
		throw new TypeError('addEncryptionStorage needs a key of 32, 48 or 64 hexadecimal digits.');
	}
	const secret = hexToBytes(hexKey);

	return wrap(storage, {
		secret: hexKey.toLowerCase(),
		encode(text, key, part) {
			const nonce = randomBytes(NONCE);
			const sealed = gcm(secret, nonce, binding(key, part)).encrypt(toBytes(text));
			return MARKER + toBase64(concatBytes(nonce, sealed));
		},
		decode(text, key, part) {
			if (!text.startsWith(MARKER)) {
				if (/^~e\d+:/.test(text)) throw new PersistError('newer_version', key, 'a later format');
				return toText(decryptLegacy(secret, text));
			}
			const bytes = fromBase64(text.slice(MARKER.length));
			const cipher = gcm(secret, bytes.subarray(0, NONCE), binding(key, part));
			return toText(cipher.decrypt(bytes.subarray(NONCE)));
		}
	});
}
