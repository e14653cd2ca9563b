import { isArray, type Container } from '../value/shape.js';
import { CHUNK, isLarge } from '../value/size.js';

/** A part of a snapshot, its JSON, and the same for the parts of a large one. */
interface Printed {
	value: unknown;
	text: string;
	/** By key or index. The chunks of a long list go by their first item, and so are found after a move. */
	parts?: Map<unknown, Printed>;
}

/** The chunk of the last print that starts at `from`, if that is unchanged and worth keeping. */
function chunkAt(list: unknown[], from: number, last?: Printed): Printed | undefined {
	const chunk = last?.parts?.get(list[from]);
	const items = chunk?.value as unknown[];
	if (!chunk || items.length < CHUNK / 2) return;
	for (let at = 0; at < items.length; at++) if (items[at] !== list[from + at]) return;
	return chunk;
}

function printChunks(list: unknown[], last?: Printed): Printed {
	const parts: Printed['parts'] = new Map();
	// `+` only links texts, so the whole is copied once, when it is used.
	let text = '';
	for (let from = 0; from < list.length;) {
		let chunk = chunkAt(list, from, last);
		if (!chunk) {
			const end = Math.min(from + CHUNK, list.length);
			let to = last ? from + 1 : end;
			while (to < end && !chunkAt(list, to, last)) to++;
			const items = list.slice(from, to);
			chunk = { value: items, text: JSON.stringify(items).slice(1, -1) };
		}
		text += (from ? ',' : '') + chunk.text;
		parts.set(list[from], chunk);
		from += (chunk.value as unknown[]).length;
	}
	return { value: list, parts, text: `[${text}]` };
}

function printParts(value: Container, last?: Printed): Printed {
	const parts: Printed['parts'] = new Map();
	const isList = isArray(value);
	let text = '';
	for (const key of Object.keys(value)) {
		if (value[key] === undefined) continue;
		const part = print(value[key], last?.parts?.get(key));
		text += (parts.size ? ',' : '') + (isList ? '' : `${JSON.stringify(key)}:`) + part.text;
		parts.set(key, part);
	}
	return { value, parts, text: isList ? `[${text}]` : `{${text}}` };
}

const isLong = (value: unknown): value is unknown[] => isArray(value) && value.length >= CHUNK;

function print(value: unknown, last?: Printed): Printed {
	if (last && last.value === value) return last;
	if (!isLarge(value)) return { value, text: JSON.stringify(value) };
	const comparable = isLong(value) === isLong(last?.value) ? last : undefined;
	return isLong(value)
		? printChunks(value, comparable)
		: printParts(value as Container, comparable);
}

/** `JSON.stringify` for the successive plain snapshots of one variable. It redoes what has changed. */
export function createJsonPrinter(): (value: unknown) => string {
	let last: Printed | undefined;
	return (value) => (last = print(value, last)).text;
}
