/** FNV-1a over the code units of a text. With `previous`, it goes on from an earlier text. */
export function checksum(text: string, previous = 0x811c9dc5): number {
	let hash = previous | 0;
	for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
	return hash >>> 0;
}
