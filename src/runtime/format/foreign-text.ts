import { isArray, isObject, isRecord } from '../value/shape.js';

/**
 * Whether text that a serializer has read may as well have been written by another, with another
 * meaning. Such text is backed up before it is overwritten.
 */
export type Doubt = (text: string, value: unknown, initial: unknown) => boolean;

/** The `deserialize` of a serializer that has a rule of its own. */
export type Doubting = ((text: string) => unknown) & { doubt?: Doubt };

export const doubting = (deserialize: Doubting, doubt: Doubt): Doubting =>
	Object.assign(deserialize, { doubt });

// Each mark starts with a rare character, which makes the search of a long text quick.
export const ESSERIALIZER_MARK = '_cn":';
export const MACFJA_MARK = '#$@__';

/** devalue writes a list of parts, the whole first, in which objects hold the indexes of their parts. */
function resemblesDevalue(value: unknown, initial: unknown): boolean {
	if (!isArray(value)) return false;
	const [root] = value;
	// A list of one primitive is far more likely to be just that, where a list is expected.
	if (!isObject(root)) return value.length === 1 && !isArray(initial);
	if (isArray(initial) && !isArray(root)) return false;
	if (isArray(root) && typeof root[0] === 'string') return !isArray(initial);
	const indexes = Object.values(root).filter((index) => !(index < 0));
	const next = indexes.length ? indexes[0] === 1 : value.length === 1;
	return next && indexes.every((index) => Number.isInteger(index) && index < value.length);
}

export const resemblesSuperJson = (value: unknown): boolean =>
	isRecord(value) && /^json(,meta)?$/.test(`${Object.keys(value)}`);

/** The rule of serializers that read plain JSON as JSON. */
export const doubtJson: Doubt = (text, value, initial) =>
	// Hand-written code stores the string '1' as JSON stores the number.
	(typeof initial === 'string' && typeof value !== 'string') ||
	resemblesDevalue(value, initial) ||
	resemblesSuperJson(value) ||
	[ESSERIALIZER_MARK, MACFJA_MARK].some((mark) => text.includes(mark));

/** The same, for a serializer that puts a mark into its own text. */
export const doubtUnmarked =
	(mark: string): Doubt =>
	(text, value, initial) =>
		!text.includes(mark) && doubtJson(text, value, initial);
