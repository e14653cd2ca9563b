import { idOf, pair, same, type Identify } from './compare.js';
import {
	areAlike,
	define,
	isAccessor,
	isArray,
	own,
	shallowCopy,
	type Container
} from './shape.js';

/** A value equal to `to`, made of the unchanged parts of `from`. No argument is changed. */
export function share(from: unknown, to: unknown, identify: Identify = idOf): unknown {
	if (same(from, to)) return from;
	if (!areAlike(from, to)) return to;
	if (isArray(to)) {
		const sources = pair(from as unknown[], to, identify);
		return to.map((item, at) => {
			const source = sources[at];
			return source === undefined ? item : share((from as unknown[])[source], item, identify);
		});
	}
	const result = shallowCopy(to as Container);
	for (const key of Object.keys(result)) {
		if (!isAccessor(result, key)) define(result, key, share(own(from, key), result[key], identify));
	}
	return result;
}
