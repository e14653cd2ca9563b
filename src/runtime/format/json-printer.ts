import { isArray, type Container } from '../value/shape.js';
import { CHUNK, isLarge } from '../value/size.js';

/** A part of a snapshot, its JSON, and the same for the parts of a large one. */
interface Printed {
	value: unknown;
	text: string;
	parts?: Map<string | number, Printed>;
}

function printChunk(list: unknown[], from: number, last?: Printed): Printed {
	const items = list.slice(from, from + CHUNK);
	const before = last?.value as unknown[] | undefined;
	const isSame = before?.length === items.length && items.every((item, at) => item === before[at]);
	return isSame ? last! : { value: items, text: JSON.stringify(items).slice(1, -1) };
}

function print(value: unknown, last?: Printed): Printed {
	if (last && last.value === value) return last;
	if (!isLarge(value)) return { value, text: JSON.stringify(value) };

	const parts: Printed['parts'] = new Map();
	// `+` only links texts, so the whole is copied once, when it is used.
	let text = '';
	function add(name: string | number, part: Printed, label = ''): void {
		text += (parts!.size ? ',' : '') + label + part.text;
		parts!.set(name, part);
	}

	if (!isArray(value)) {
		for (const [key, part] of Object.entries(value as Container)) {
			if (part !== undefined)
				add(key, print(part, last?.parts?.get(key)), `${JSON.stringify(key)}:`);
		}
		return { value, parts, text: `{${text}}` };
	}
	if (value.length < CHUNK) {
		for (let at = 0; at < value.length; at++)
			add(at, print(value[at] ?? null, last?.parts?.get(at)));
	} else {
		for (let from = 0; from < value.length; from += CHUNK) {
			// Below zero, so that a chunk is never taken for the item of a list that was shorter.
			const name = -1 - from;
			add(name, printChunk(value, from, last?.parts?.get(name)));
		}
	}
	return { value, parts, text: `[${text}]` };
}

/** `JSON.stringify` for the successive plain snapshots of one variable. It redoes what has changed. */
export function createJsonPrinter(): (value: unknown) => string {
	let last: Printed | undefined;
	return (value) => (last = print(value, last)).text;
}
