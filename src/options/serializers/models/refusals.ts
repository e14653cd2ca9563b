// A part that would not come back fails only when it is printed, since `omit` may yet leave it out.
import { impure } from '../../../runtime/tracking/plain-reader.js';
import { isArray, isObject, type Container } from '../../../runtime/value/shape.js';

/** Stands in the data for such a part. */
export class Refusal {
	readonly part: unknown;
	/** It goes on from the part's path. */
	readonly reason: string;

	constructor(part: unknown, reason: string) {
		this.part = part;
		this.reason = reason;
		impure.add(this);
	}

	/** Refusals of one part are equal, and nothing looks into that part. */
	toJSON(): number {
		return idOf(this.part);
	}
}

const ids = new WeakMap<object, number>();
let count = 0;

function idOf(part: unknown): number {
	if (!isObject(part)) return 0;
	if (!ids.has(part)) ids.set(part, ++count);
	return ids.get(part)!;
}

/** The path to the first refusal, from below the root, and its reason. */
function findRefusal(data: object): string | undefined {
	if (data instanceof Refusal) return ` ${data.reason}`;
	for (const key in data) {
		const part = (data as Container)[key];
		const refusal = isObject(part) && findRefusal(part);
		if (refusal) return (isArray(data) ? `[${key}]` : `.${key}`) + refusal;
	}
}

export function demandData(data: unknown, root = 'value'): void {
	const refusal = isObject(data) && findRefusal(data);
	if (refusal) throw Error(root + refusal);
}
