// The values that are stored, and merged, as a whole.
import { parseJson } from '../../../runtime/core/codec.js';
import type { Container } from '../../../runtime/value/shape.js';
import { demandData } from './refusals.js';
import type { StoredType } from './stored-type.js';
import { TAG, VALUE } from './tags.js';

function textIn(data: Container): string {
	const text = data[VALUE];
	if (typeof text !== 'string') throw Error(`a stored ${data[TAG]} is damaged`);
	return text;
}

const primitive = (name: string, parse: (text: string) => unknown): StoredType => ({
	name,
	toData: (value) => ({ [TAG]: name, [VALUE]: `${value}` }),
	create: (data) => parse(textIn(data))
});

/** By `typeof`. */
export const PRIMITIVES: Record<string, StoredType> = {
	bigint: /* @__PURE__ */ primitive('BigInt', (text) => BigInt(text)),
	number: /* @__PURE__ */ primitive('Number', Number),
	undefined: /* @__PURE__ */ primitive('undefined', () => undefined)
};

/** Data for a place where JSON would lose `undefined`. */
export const markUndefined = (data: unknown): unknown =>
	data === undefined ? { [TAG]: 'undefined', [VALUE]: '' } : data;

/** A number is far quicker to print and to parse than a date's text. */
function timeIn(data: Container): number {
	const time = data[VALUE];
	if (typeof time !== 'number' && time !== null) throw Error('a stored Date is damaged');
	return time ?? NaN;
}

export const dateType = (name: string, Class: new (time: number) => Date): StoredType<Date> => ({
	name,
	toData(date) {
		const time = date.getTime();
		return { [TAG]: name, [VALUE]: Number.isNaN(time) ? null : time };
	},
	create: (data) => new Class(timeIn(data)),
	update(live, _, to, { mayAlter }) {
		// A plain Date does not report a change.
		if (!mayAlter || Class === Date) return;
		live.setTime(timeIn(to));
		return live;
	}
});

/** For an `encode` and `decode` pair. Its `toData` takes the result of `encode`. */
export const encodedType = (name: string, decode: (encoded: unknown) => unknown): StoredType => ({
	name,
	toData(encoded, toData) {
		const data = toData(encoded);
		demandData(data, 'what `encode` gives');
		return { [TAG]: name, [VALUE]: JSON.stringify(data) };
	},
	create: (data, create) => decode(create(parseJson(textIn(data))))
});
