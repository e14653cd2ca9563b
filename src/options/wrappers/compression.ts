import { gzipSync, Gunzip } from 'fflate';
import { PersistError } from '../../runtime/contracts/errors.js';
import type { PersistentRunesStorage } from '../../runtime/contracts/options.js';
import { fromBase64, toBase64, toBytes, toText } from './bytes.js';
import { wrap } from './wrap.js';

const COMPRESSED = '~z1:';
/** In front of uncompressed text that would otherwise be taken for a marker. */
const PLAIN = '~z0:';
const ANY_MARKER = /^~z\d+:/;

/** The most bytes that a value is inflated to. A larger value is stored as it is. */
const LIMIT = 32 * 2 ** 20;
/** Deflate grows at most about a thousandfold, so a step overshoots the limit by 4 MB at most. */
const STEP = 4096;

function inflate(bytes: Uint8Array): Uint8Array {
	const parts: Uint8Array[] = [];
	let size = 0;
	const stream = new Gunzip((part) => {
		size += part.length;
		if (size > LIMIT) throw new Error(`the value inflates to more than ${LIMIT} bytes`);
		parts.push(part);
	});
	for (let at = 0; at < bytes.length; at += STEP) {
		stream.push(bytes.subarray(at, at + STEP), at + STEP >= bytes.length);
	}
	// The stream does not notice a missing end, but gzip's last four bytes give the size.
	if (bytes.length < 18 || new DataView(bytes.buffer).getUint32(bytes.length - 4, true) !== size) {
		throw new Error('the compressed text is cut short');
	}
	const whole = new Uint8Array(size);
	parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
	return whole;
}

/** Compresses values where that makes them shorter. It reads uncompressed values too. */
export function addCompressionStorage(storage: PersistentRunesStorage): PersistentRunesStorage {
	return wrap(storage, {
		encode(text) {
			const bytes = toBytes(text);
			if (bytes.length <= LIMIT) {
				const packed = COMPRESSED + toBase64(gzipSync(bytes, { mtime: 0 }));
				if (packed.length < text.length) return packed;
			}
			return ANY_MARKER.test(text) ? PLAIN + text : text;
		},
		decode(text, key) {
			const marker = ANY_MARKER.exec(text)?.[0] ?? '';
			const rest = text.slice(marker.length);
			if (marker === COMPRESSED) return toText(inflate(fromBase64(rest)));
			if (marker && marker !== PLAIN)
				throw new PersistError('newer_version', key, 'a later format');
			return rest;
		}
	});
}
