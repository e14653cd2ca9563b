// One part of a value ↔ the texts of its parameter. `example` is what `initial` has in that place.
import { isArray, isObject, isPlainLeaf, isRecord, own } from '../runtime/value/shape.js';

/** Stands for an empty list, or for a field that the value lacks. */
const NONE = '~none';

const itemOf = (examples: unknown[], at: number): unknown => examples[at] ?? examples[0];

const isText = (example: unknown): boolean => example == null || typeof example === 'string';

/** True if JSON data has the type of the example, at every depth where that tells one. */
export function fits(value: unknown, example: unknown): boolean {
	if (isArray(example)) {
		return isArray(value) && value.every((item, at) => fits(item, itemOf(example, at)));
	}
	if (example == null || value == null) return true;
	if (example instanceof Date) return new Date(value as string).toJSON() === value;
	if (!isObject(example)) return typeof value === typeof example && isPlainLeaf(value);
	return isRecord(value) && Object.keys(value).every((key) => fits(value[key], own(example, key)));
}

function parseJson(text: string): unknown {
	try {
		return JSON.parse(text);
	} catch {
		// It is text, then.
	}
}

/** A bare name has no text. SvelteKit and `URLSearchParams` turn it into `name=`, so those two mean the same. */
const FLAG = /^(?:(true|on|1|)|false|off|0)$/i;
const NUMBER = /^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i;
/** A day, or a time with its offset. A `+` that was not encoded has become a space. */
const TIME = /^(\d{4}-\d\d-\d\d)(T.*(Z|[+ -]\d\d:?\d\d))?$/;

function parseTime(text: string): string | undefined {
	const day = TIME.exec(text)?.[1];
	// `Date` would take the 30th of February for a day in March.
	if (!day || !new Date(day).toJSON()?.startsWith(day)) return;
	return new Date(text.replace(' ', '+').replace(/([+-]\d\d)(\d\d)$/, '$1:$2')).toJSON();
}

/** What cannot be read stays text, which fits only where text is expected. */
function parseItem(text: string, example: unknown, usual: unknown): unknown {
	if (text.startsWith('~~')) return text.slice(1);
	const marked = text[0] === '~' ? parseJson(text.slice(1)) : undefined;
	if (marked !== undefined && fits(marked, example)) return marked;
	if (isText(example)) return text;
	// A form sends an empty field too.
	if (example instanceof Date)
		return (text ? parseTime(text) : (usual as Date)?.toJSON?.()) ?? text;
	if (typeof example === 'number')
		return NUMBER.test(text) ? Number(text) : text || (usual ?? text);
	const flag = typeof example === 'boolean' && FLAG.exec(text);
	return flag ? flag[1] !== undefined : (parseJson(text) ?? text);
}

/** For the message about a parameter that does not fit. */
export function describeType(example: unknown): string {
	if (isArray(example)) return `a list, each item ${describeType(example[0])}`;
	if (example instanceof Date) return 'a day, or a time with its offset';
	return isObject(example) ? 'JSON like that of `initial`' : `a ${typeof (example ?? '')}`;
}

function printItem(value: unknown, example: unknown, converts: boolean): string {
	// Half a surrogate pair has no UTF-8, and JSON escapes it.
	if (typeof value === 'string' && !/\p{Cs}/u.test(value)) return value.replace(/^~/, '~~');
	const isTold = isText(example) ? converts && /number|boolean/.test(typeof value) : value !== null;
	return (isTold ? '' : '~') + JSON.stringify(value);
}

/** The result is still to be checked with `fits`. */
export function parseParameter(texts: string[], example: unknown): unknown {
	const isNone = texts[0] === NONE;
	if (!isArray(example)) return isNone ? undefined : parseItem(texts[0], example, example);
	// Only in a list as long as that of `initial` does an empty item have a default.
	const usual = texts.length === example.length ? example : [];
	return isNone ? [] : texts.map((text, at) => parseItem(text, itemOf(example, at), usual[at]));
}

/** @param converts A schema gives numbers and booleans their type, so they need no mark. */
export function printParameter(value: unknown, example: unknown, converts: boolean): string[] {
	if (!isArray(example)) return [value === undefined ? NONE : printItem(value, example, converts)];
	const texts = (value as unknown[]).map((item, at) =>
		printItem(item, itemOf(example, at), converts)
	);
	return texts.length ? texts : [NONE];
}
