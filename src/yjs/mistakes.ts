// For development: rows that two devices cannot match.
import { warnOnce } from '../runtime/base/errors.js';
import { idOf } from '../runtime/value/compare.js';
import { isArray, isContainer } from '../runtime/value/shape.js';

export function warnOfAnonymousRow(key: string): void {
	warnOnce(
		`"${key}": a row has no \`id\`. Across devices, an edit can then reach the wrong row, and an import can ` +
			'double rows. Give each row `id: crypto.randomUUID()`, or set `identify`.'
	);
}

function* listsIn(value: unknown): Generator<unknown[]> {
	if (isArray(value)) yield value;
	if (isContainer(value)) for (const part of Object.values(value)) yield* listsIn(part);
}

/** True for ids that count from 0 or 1, also at the end of a string. */
const isNumbered = (list: unknown[]): boolean =>
	list.length > 1 &&
	[0, 1].some((first) =>
		list.every((row, at) => /\d+$/.exec(`${idOf(row)}`)?.[0] === `${first + at}`)
	);

export function warnOfIndexIds(
	key: string,
	version: number,
	input: unknown,
	result: unknown
): void {
	const count = (value: unknown): number => [...listsIn(value)].filter(isNumbered).length;
	if (count(result) <= count(input)) return;
	warnOnce(
		`"${key}": migrate[${version}] seems to make ids from the index. When an older device adds or removes a ` +
			'row, later edits then reach the wrong one. Make the id from what the row holds.'
	);
}
