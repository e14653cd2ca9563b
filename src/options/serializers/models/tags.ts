// How data names its type. See "Models" in docs/formats.md.
import { isContainer, isObject, type Container } from '../../../runtime/value/shape.js';

export const TAG = '~type';
/** Holds the whole of a value that is never merged in parts. */
export const VALUE = '~value';

export const isTagged = (data: unknown): data is Container =>
	isObject(data) && TAG in data && isContainer(data);

export const tagOf = (data: unknown): unknown => (isTagged(data) ? data[TAG] : undefined);

/** True if data has a tag, at any depth, that passes the test. */
export function hasTag(data: unknown, test = (_tag: unknown): boolean => true): boolean {
	if (!isContainer(data)) return false;
	if (TAG in data && test(data[TAG])) return true;
	return Object.values(data).some((part) => isObject(part) && hasTag(part, test));
}

const isLikeTag = (name: string): boolean => name[0] === '~' && /^~+(type|value)$/.test(name);

/** The key of a field in tagged data. A name like one of ours gets one more `~`. */
export const keyOfField = (name: string): string => (isLikeTag(name) ? `~${name}` : name);

export const fieldOfKey = (key: string): string => (isLikeTag(key) ? key.slice(1) : key);

/** The keys of one or two versions of tagged data, without the tag. */
export const keysOf = (data: Container, other?: Container): string[] =>
	Object.keys(other ? { ...data, ...other } : data).filter((key) => key !== TAG);
