import { gzipSync, Gunzip } from 'fflate';
import { PersistError } from '../../runtime/base/errors.js';
import { extensionBeneath } from '../../runtime/features/extension.js';
import { members } from '../../runtime/base/storage.js';
import type { PersistentRunesStorage } from '../../runtime/base/options.js';
import { fromBase64, toBase64, toBytes, toText } from './bytes.js';
import { wrap } from './wrap.js';

const COMPRESSED = '~z1:';
/** In front of uncompressed text that would otherwise be taken for a marker. */
const PLAIN = '~z0:';
const ANY_MARKER = /^~z\d+:/;

/** The most bytes that a value is inflated to. A larger value is stored as it is. */
const LIMIT = 32 * 2 ** 20;

const CRC_TABLE = /* @__PURE__ */ Int32Array.from({ length: 256 }, (_, byte) => {
	for (let bit = 0; bit < 8; bit++) byte = (byte >>> 1) ^ (byte & 1 ? 0xedb88320 : 0);
	return byte;
});

/** fflate writes gzip's checksum, but does not check it. */
function crc32(bytes: Uint8Array): number {
	let crc = -1;
	for (let at = 0; at < bytes.length; at++) crc = CRC_TABLE[(crc ^ bytes[at]) & 0xff] ^ (crc >>> 8);
	return ~crc >>> 0;
}

function inflate(bytes: Uint8Array, limit: number): Uint8Array {
	const parts: Uint8Array[] = [];
	let size = 0;
	const stream = new Gunzip((part) => {
		size += part.length;
		if (size > limit) throw new Error(`the value inflates to more than ${limit} bytes`);
		parts.push(part);
	});
	// Deflate grows at most about a thousandfold, so a step overshoots the limit by that much at most.
	const step = Math.min(limit >> 10, 4096);
	for (let at = 0; at < bytes.length; at += step) {
		stream.push(bytes.subarray(at, at + step), at + step >= bytes.length);
	}
	// The stream does not notice a missing end, but gzip's last bytes give the checksum and the size.
	const view = new DataView(bytes.buffer);
	if (bytes.length < 18 || view.getUint32(bytes.length - 4, true) !== size) {
		throw new Error('the compressed text is cut short');
	}
	const whole = new Uint8Array(size);
	parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
	if (view.getUint32(bytes.length - 8, true) !== crc32(whole)) {
		throw new Error('the compressed text does not match its checksum');
	}
	return whole;
}

/** Compresses values where that makes them shorter. It reads uncompressed values too. */
export function addCompressionStorage(storage: PersistentRunesStorage): PersistentRunesStorage {
	const limit = (): number => extensionBeneath(members(storage), '').limits?.bytes ?? LIMIT;
	return wrap(storage, {
		encode(text) {
			const bytes = toBytes(text);
			if (bytes.length <= limit()) {
				const packed = COMPRESSED + toBase64(gzipSync(bytes, { mtime: 0 }));
				if (packed.length < text.length) return packed;
			}
			return ANY_MARKER.test(text) ? PLAIN + text : text;
		},
		decode(text, key) {
			const marker = ANY_MARKER.exec(text)?.[0] ?? '';
			const rest = text.slice(marker.length);
			if (marker === COMPRESSED) return toText(inflate(fromBase64(rest), limit()));
			if (marker && marker !== PLAIN)
				throw new PersistError('newer_version', key, 'a later format');
			return rest;
		}
	});
}
