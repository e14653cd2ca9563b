// In data, a file is its id. Keys and file system handles count as files. See "Files" in docs/formats.md.
import { parseJson, textOf, type Payload } from '../../../../runtime/core/codec.js';
import { HELD } from '../../../../runtime/core/mapping.js';
import { isSnapshot } from '../../../../runtime/features/snapshot.js';
import { isArray, isObject, type Container } from '../../../../runtime/value/shape.js';
import type { StoredType } from '../stored-type.js';
import { isTagged, TAG, VALUE } from '../tags.js';

const NAME = '~file';

/** Finds what may be an id in a text. */
export const ANY_ID = /\b[\da-f]{24}\b/g;

const references = new WeakMap<object, Container>();
const files = new Map<string, WeakRef<object>>();
const collected = /* @__PURE__ */ new FinalizationRegistry<string>(
	(id) => fileOf(id) || files.delete(id)
);

export const createId = (): string =>
	Array.from(crypto.getRandomValues(new Uint8Array(12)), (byte) =>
		byte.toString(16).padStart(2, '0')
	).join('');

/** The file of an id, while anything on the page holds it. */
export const fileOf = (id: string): object | undefined => files.get(id)?.deref();

export function setId(file: object, id: string): void {
	references.set(file, Object.defineProperty({ [TAG]: NAME, [VALUE]: id }, HELD, { value: file }));
	files.set(id, new WeakRef(file));
	collected.register(file, id);
}

/** An instance of a subclass is none: it would not come back as that. */
export const isFile = (value: object): boolean =>
	/^(Blob|File|CryptoKey|FileSystem\w+Handle)$/.test(value.constructor.name) &&
	Symbol.toStringTag in value;

export const FILE: StoredType<object> = {
	name: NAME,
	toData(file) {
		if (!references.has(file)) setId(file, createId());
		return references.get(file)!;
	},
	create(data) {
		const file = fileOf(data[VALUE] as string);
		if (!file) throw Error('a stored file is missing, or cannot be decrypted');
		return file;
	}
};

export const mayHaveFiles = (text: string): boolean => text.includes(NAME);

function idsInText(text: string): string[] {
	try {
		return mayHaveFiles(text) ? idsIn(parseJson(text)) : [];
	} catch {
		return [];
	}
}

/** The files that data names by itself: as a reference, in the key of a Map, or in what `encode` gave. */
export function ownIds(data: unknown): string[] {
	if (!isTagged(data)) return [];
	if (data[TAG] === NAME) return [data[VALUE] as string];
	return Object.keys(data).flatMap((key) =>
		key[0] === '~' ? idsInText(key === VALUE ? `${data[key]}` : key.slice(1)) : []
	);
}

/** Data never changes, so an edit looks only into the parts that are new. */
const found = new WeakMap<object, string[]>();

export function idsIn(data: unknown): string[] {
	if (!isObject(data)) return [];
	if (!found.has(data)) found.set(data, ownIds(data).concat(Object.values(data).flatMap(idsIn)));
	return found.get(data)!;
}

/** The data of a payload, unless its text shows that it has no file. */
function dataWithFiles(payload: Payload): unknown {
	if (isSnapshot(payload)) return payload.value;
	const text = textOf(payload) ?? '';
	return mayHaveFiles(text) && parseJson(text);
}

export const idsOf = (payload: Payload): string[] => idsIn(dataWithFiles(payload));

function pathTo(data: unknown, id: string): string {
	const [key, part] = Object.entries(data as Container).find(([, each]) =>
		idsIn(each).includes(id)
	) ?? [''];
	return part ? (isArray(data) ? `[${key}]` : `.${key}`) + pathTo(part, id) : '';
}

/**
 * Throws for the first file of a payload, and names its path.
 *
 * @param allowsBlobs Then it throws only for those that have no bytes to give.
 */
export function refuseFiles(
	payload: Payload,
	reason = 'only IndexedDB can store',
	allowsBlobs?: boolean
): void {
	const data = files.size && dataWithFiles(payload);
	for (const id of idsIn(data)) {
		const file = fileOf(id);
		if (file && !(allowsBlobs && file instanceof Blob)) {
			throw Error(`value${pathTo(data, id)} is a ${file.constructor.name}, which ${reason}`);
		}
	}
}
