// The file of an export. See "Exported values" in docs/formats.md.
import { isArray } from '../runtime/value/shape.js';

export interface Item {
	/** With the prefixes of its storage. */
	key: string;
	/** The variable's own key, if that is another. */
	variable?: string;
	storage: string;
	/** As it would be stored without wrappers. */
	text: string;
	files?: ItemFile[];
}

export interface ItemFile {
	id: string;
	checksum: number;
	base64: string;
}

/** Earlier releases read an export without files, and have to refuse one with them. */
const formatOf = (values: Item[]): number => (values.some((item) => item?.files) ? 2 : 1);

/** In characters. */
const LARGEST = 50_000_000;

export function demandSize(length: number): void {
	if (length > LARGEST) {
		throw new RangeError(`The file has ${length} characters, and an export may have ${LARGEST}.`);
	}
}

const escape = (character: string): string =>
	`\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** It is ASCII, which an editor cannot spoil by saving it in another encoding. */
export function printFile(values: Item[]): string {
	const text = JSON.stringify({ format: formatOf(values), values }, null, '\t');
	const file = `${text.replace(/[\u007f-\uffff]/g, escape)}\n`;
	demandSize(file.length);
	return file;
}

const isItem = (item: Partial<Item> | null): boolean =>
	[item?.key, item?.storage, item?.text].every((part) => typeof part === 'string');

export function parseFile(text: string): Item[] {
	if (typeof text !== 'string') {
		throw new TypeError('importValues needs the text of a file, as from `await file.text()`.');
	}
	demandSize(text.length);
	let file: { format?: unknown; values?: unknown } | null;
	try {
		// `trim` also takes a byte order mark.
		file = JSON.parse(text.trim());
	} catch (cause) {
		throw new Error('The file is cut short or damaged, or is no export: it is not valid JSON.', {
			cause
		});
	}
	// The inspector's first files have no `format`.
	const { format = 1, values } = file ?? {};
	if (typeof format === 'number' && isArray(values) && format > formatOf(values)) {
		throw new Error('The file is in a newer format than this app can read, or has lost a part.');
	}
	if (!isArray(values) || format !== formatOf(values) || !values.every(isItem)) {
		throw new Error('The file is not an export of persisted values.');
	}
	return values;
}
