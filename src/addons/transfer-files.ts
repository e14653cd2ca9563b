// The files that an exported value refers to.
import { pack, unpack } from '../options/serializers/models/files/bytes.js';
import { fromBase64, toBase64 } from '../options/wrappers/bytes.js';
import { checksum } from '../runtime/base/checksum.js';
import { unseal } from '../runtime/core/codec.js';
import type { Files } from '../runtime/core/mapping.js';
import { demandSize, type Item, type ItemFile } from './transfer-format.js';

/** An item, with its files by their ids. */
export type Export = [Item, Map<string, Blob>];

/** It throws for a key or a handle. */
export function filesOf(payload: string | undefined, files?: Files): Map<string, Blob> {
	files?.refuse(payload, 'cannot be exported', true);
	const found = new Map(files?.idsOf(payload).map((id) => [id, files.fileOf(id) as Blob]));
	if (![...found.values()].every(Boolean)) throw Error('a file of the value is missing');
	return found;
}

export async function addFiles(exports: Export[]): Promise<Item[]> {
	// Before any is read. In base64, three bytes take four characters.
	const all = exports.flatMap(([, files]) => [...files.values()]);
	demandSize(Math.ceil((all.reduce((sum, { size }) => sum + size, 0) * 4) / 3));

	for (const [item, files] of exports) {
		for (const [id, file] of files) {
			const base64 = toBase64(new Uint8Array(await pack(file)));
			(item.files ??= []).push({ id, checksum: checksum(base64), base64 });
		}
	}
	return exports.map(([item]) => item);
}

/** Makes the files of an item known to the page, for as long as the result is held. */
export function openFiles({ text, files: given = [] }: Item, files?: Files): object[] {
	if (!files && given.length) throw Error('the value has files, which need ModelSerializer');
	const byId = new Map<string, ItemFile>(given.map((file) => [file.id, file]));
	return (files?.idsOf(unseal(text).payload) ?? []).map((id) => {
		const { base64 = '', checksum: expected } = byId.get(id) ?? {};
		if (checksum(base64) !== expected) throw Error('a file of the value is missing or damaged');
		const file = files!.fileOf(id) ?? unpack(fromBase64(base64).buffer as ArrayBuffer);
		files!.setId(file, id);
		return file;
	});
}
