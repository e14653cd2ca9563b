// A Blob or a File as bytes: a line of JSON that describes it, and then its content.

export const describe = ({ type, name, lastModified }: Partial<File>): string =>
	JSON.stringify([type, name, lastModified]);

export const pack = (file: Blob): Promise<ArrayBuffer> =>
	new Blob([describe(file), '\n', file]).arrayBuffer();

export function unpack(buffer: ArrayBuffer): Blob {
	const bytes = new Uint8Array(buffer);
	const end = bytes.indexOf(10);
	const [type, name, lastModified] = JSON.parse(new TextDecoder().decode(bytes.subarray(0, end)));
	const parts = [bytes.subarray(end + 1)];
	return name === null ? new Blob(parts, { type }) : new File(parts, name, { type, lastModified });
}

/** AES-GCM. No two records have one name, and so no two have one key: the nonce can be constant. */
export async function crypt(
	way: 'encrypt' | 'decrypt',
	secret: string,
	record: string,
	bytes: ArrayBuffer
): Promise<ArrayBuffer> {
	const { subtle } = crypto;
	if (!subtle) throw Error('files are encrypted with Web Crypto, which needs HTTPS');
	const [material, info] = [secret, record].map((text) => new TextEncoder().encode(text));
	const zeros = new Uint8Array(12);
	const key = await subtle.deriveKey(
		{ name: 'HKDF', hash: 'SHA-256', salt: zeros, info },
		await subtle.importKey('raw', material, 'HKDF', false, ['deriveKey']),
		{ name: 'AES-GCM', length: 256 },
		false,
		[way]
	);
	return subtle[way]({ name: 'AES-GCM', iv: zeros }, key, bytes);
}
