import { idOf, pair } from '../../../../runtime/value/compare.js';
import { isArray, own, type Container } from '../../../../runtime/value/shape.js';
import { idsIn, ownIds } from './references.js';

/** Data without the files that are missing. In the place of each is what `before` has there, if anything. */
export function withoutFiles(
	data: unknown,
	before: unknown,
	isMissing: (id: string) => boolean
): unknown {
	if (!idsIn(data).some(isMissing)) return data;
	if (ownIds(data).some(isMissing)) return before;
	if (isArray(data)) {
		const sources = pair(isArray(before) ? before : [], data, idOf);
		return data
			.map((item, at) => withoutFiles(item, own(before, sources[at]!), isMissing))
			.filter((item) => item !== undefined);
	}
	return Object.fromEntries(
		Object.entries(data as Container).map(([key, part]) => [
			key,
			withoutFiles(part, own(before, key), isMissing)
		])
	);
}
