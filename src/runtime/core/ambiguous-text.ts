import { isArray, isObject, isRecord } from '../value/shape.js';

/**
 * True if text that a serializer has read may as well have been written by another, with another
 * meaning. Such text is backed up before it is overwritten.
 */
export type AmbiguityRule = (text: string, value: unknown, initial: unknown) => boolean;

// Each test starts with a rare character, which makes the search of a long text quick.
export const hasESSerializerMark = (text: string): boolean =>
	text.includes('_cn":') && /[{,]"ess_cn":/.test(text);
export const hasMacfjaMark = (text: string): boolean =>
	/#\$@__(instance|reference|constructor)__/.test(text);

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

/** JSON's rule for a variable that does not start as a string. */
export const resemblesOtherSerializer: AmbiguityRule = (text, value, initial) =>
	resemblesDevalue(value, initial) ||
	resemblesSuperJson(value) ||
	hasESSerializerMark(text) ||
	hasMacfjaMark(text);

/** The rule of serializers that read plain JSON as JSON. */
export const isAmbiguousJson: AmbiguityRule = (text, value, initial) =>
	// Hand-written code stores the string '1' as JSON stores the number.
	(typeof initial === 'string' && typeof value !== 'string') ||
	resemblesOtherSerializer(text, value, initial);

/** The rule of a variable that starts as a number, a string or a boolean. */
export const isAmbiguousScalar: AmbiguityRule = (_, value, initial) =>
	typeof initial === 'string' ? typeof value !== 'string' : isObject(value);

/** The same as JSON's, for a serializer that puts a mark into its own text. */
export const isAmbiguousUnmarked =
	(hasMark: (text: string) => boolean): AmbiguityRule =>
	(text, value, initial) =>
		!hasMark(text) && isAmbiguousJson(text, value, initial);
