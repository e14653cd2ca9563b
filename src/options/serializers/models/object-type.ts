import { same } from '../../../runtime/value/compare.js';
import { own, type Container } from '../../../runtime/value/shape.js';
import type { StoredType } from './stored-type.js';
import { fieldOfKey, keyOfField, keysOf, TAG } from './tags.js';

/** The fields of a plain object's data, which has a tag only if the object has a field of that name. */
const fieldsOf = (data: Container): Container =>
	TAG in data ? Object.fromEntries(keysOf(data).map((key) => [fieldOfKey(key), data[key]])) : data;

/** A plain object with a field that is named like the tag. */
export const OBJECT: StoredType<Container> = {
	name: 'Object',

	toData(object, toData) {
		const fields = Object.entries(object).map(([name, part]) => [keyOfField(name), toData(part)]);
		return Object.fromEntries([[TAG, 'Object'], ...fields]);
	},

	create: (data, create) =>
		Object.fromEntries(Object.entries(fieldsOf(data)).map(([name, part]) => [name, create(part)])),

	update(live, from, to, { mayAlter, update }) {
		if (!mayAlter) return;
		const [before, after] = [fieldsOf(from), fieldsOf(to)];
		for (const name of Object.keys({ ...before, ...after })) {
			const [old, next] = [own(before, name), own(after, name)];
			if (!Object.hasOwn(after, name)) delete live[name];
			else if (!same(old, next)) Reflect.set(live, name, update(own(live, name), old, next));
		}
		return live;
	}
};
