// A Map or a Set is stored as an object with a field for each member, and so merges by member.
import { checksum } from '../../../runtime/base/checksum.js';
import { parseJson } from '../../../runtime/core/codec.js';
import { idOf } from '../../../runtime/value/compare.js';
import { refillReactive } from '../../../runtime/value/instances.js';
import { isObject, own, type Collection, type Container } from '../../../runtime/value/shape.js';
import { demandData } from './refusals.js';
import type { Convert, StoredType } from './stored-type.js';
import { keysOf, TAG } from './tags.js';
import { markUndefined } from './whole-types.js';

/** The strings that cannot be a field's name as they are: an object would move them, or they mean more. */
const SPECIAL = /^(~|(\d+|id|__proto__|toJSON)$)/;

function printKey(key: unknown, toData: Convert): string {
	if (typeof key === 'string' && !SPECIAL.test(key)) return key;
	const data = markUndefined(toData(key));
	demandData(data, 'a key');
	const text = JSON.stringify(data);
	if (!text) throw Error(`a ${typeof key} cannot be a key or a member`);
	return `~${text}`;
}

/** An object in a Set goes by its id, or else by its content. */
function nameMember(data: unknown): string {
	const id = idOf(data);
	return id === undefined ? `~@${checksum(JSON.stringify(data))}` : `~#${JSON.stringify(id)}`;
}

export function collectionType(name: string, Class: new () => Collection): StoredType<Collection> {
	function build(data: Container, create: Convert, partAt: (key: string) => unknown): Collection {
		const collection = new Class();
		const parseKey = (key: string): unknown =>
			key[0] === '~' ? create(parseJson(key.slice(1))) : key;
		for (const key of keysOf(data)) {
			if (collection instanceof Map) collection.set(parseKey(key), partAt(key));
			else collection.add(/^~[#@]/.test(key) ? partAt(key) : parseKey(key));
		}
		return collection;
	}

	return {
		name,

		toData(collection, toData) {
			const data: Container = { [TAG]: name };
			collection.forEach((value: unknown, key: unknown) => {
				const isMap = collection instanceof Map;
				const part = isMap || isObject(value) ? markUndefined(toData(value)) : true;
				let field = isMap || !isObject(value) ? printKey(key, toData) : nameMember(part);
				// Two objects may have the same content.
				while (Object.hasOwn(data, field)) field += ' ';
				data[field] = part;
			});
			return data;
		},

		create: (data, create) => build(data, create, (key) => create(data[key])),

		update(live, from, to, { mayAlter, create, update }) {
			const members = [...live.values()];
			const parts = new Map(keysOf(from).map((key, at) => [key, members[at]]));
			const next = build(to, create, (key) => update(parts.get(key), own(from, key), to[key]));
			return mayAlter && refillReactive(live, next) ? live : next;
		}
	};
}
