// Live values ↔ tagged JSON data, for one list of types.
import { SvelteDate, SvelteMap, SvelteSet } from 'svelte/reactivity';
import { made } from '../../../runtime/tracking/live.js';
import { impure, isPure } from '../../../runtime/tracking/plain-reader.js';
import {
	define,
	isArray,
	isContainer,
	isObject,
	isPlainLeaf,
	limitDepth,
	type Container
} from '../../../runtime/value/shape.js';
import { ClassType, type WholeValues } from './class-type.js';
import { collectionType } from './collection-type.js';
import { FILE, isFile } from './files/references.js';
import { OBJECT } from './object-type.js';
import { Refusal } from './refusals.js';
import { temporarily } from './state.svelte.js';
import type { Convert, StoredType } from './stored-type.js';
import { isTagged, TAG } from './tags.js';
import type { ClassOptions, ModelTypes, Transporter } from './types.js';
import { dateType, encodedType, markUndefined, PRIMITIVES } from './whole-types.js';

/** On a server, Svelte's classes are the built-in ones. Their names win, so that a browser gets no less. */
const builtIns = (): [StoredType, { prototype: object }][] => [
	[dateType('Date', Date), Date],
	[collectionType('Map', Map), Map],
	[collectionType('Set', Set), Set],
	[dateType('SvelteDate', SvelteDate), SvelteDate],
	[collectionType('SvelteMap', SvelteMap), SvelteMap],
	[collectionType('SvelteSet', SvelteSet), SvelteSet]
];

export class Converter implements WholeValues {
	reshaped = 0;
	readonly #byName = new Map<unknown, StoredType>();
	readonly #byPrototype = new Map<unknown, StoredType>();
	readonly #encoders: [StoredType, Transporter][] = [];
	/** Those of their types whose `decode` has worked. */
	readonly #decoded = new Set<StoredType>();
	/** The objects that are being converted, each inside the one before. */
	readonly #open: object[] = [];
	/** Live values that a load has made already, by their data. */
	readonly prepared = new WeakMap<object, unknown>();

	constructor(types: ModelTypes) {
		for (const type of [OBJECT, FILE, ...Object.values(PRIMITIVES)])
			this.#byName.set(type.name, type);
		for (const [type, Class] of builtIns()) this.#add(type, Class);
		for (const [name, given] of Object.entries(types)) {
			const options = (typeof given === 'function' ? { class: given } : given) as
				Partial<ClassOptions & Transporter> | undefined;
			if (this.#byName.has(name)) refuse(name, 'is the name of a built-in type');
			if (options?.class?.prototype) {
				this.#add(new ClassType(name, options as ClassOptions, this), options.class);
			} else if (options?.encode && options.decode) {
				const type = encodedType(name, (encoded) => options.decode!(encoded));
				this.#byName.set(name, type);
				this.#encoders.push([type, options as Transporter]);
			} else refuse(name, 'must be a class, `{ class }` or `{ encode, decode }`');
		}
	}

	/** Of several names for one class, all are read and the last is written. */
	#add(type: StoredType, Class: { prototype: object }): void {
		this.#byName.set(type.name, type);
		this.#byPrototype.set(Class.prototype, type);
	}

	typeNamed(tag: unknown): StoredType | undefined {
		return this.#byName.get(tag);
	}

	typeOf(value: object): StoredType | undefined {
		return this.#byPrototype.get(Object.getPrototypeOf(value));
	}

	readonly toData: Convert = (value) => this.convert(value, 1);

	/**
	 * @param convertPart Gives the data of the value's parts, which are one level deeper. Default: this.
	 */
	convert(value: unknown, depth: number, convertPart?: Convert): unknown {
		if (isPlainLeaf(value) || (!isObject(value) && !PRIMITIVES[typeof value])) return value;
		if (this.#open.includes(value as object)) {
			return new Refusal(value, 'is a cycle. Leave the way back out with `fields` or `omit`.');
		}
		let isAllPure = true;
		const toData: Convert = (part) => {
			const data = convertPart ? convertPart(part) : this.convert(part, depth + 1);
			isAllPure &&= isPure(data);
			return data;
		};
		this.#open.push(value as object);
		try {
			limitDepth(depth);
			const data = this.#describe(value, toData);
			if (!isAllPure) impure.add(data);
			return data;
		} catch (error) {
			return new Refusal(value, `cannot be stored: ${(error as Error)?.message}`);
		} finally {
			this.#open.pop();
		}
	}

	#describe(value: unknown, toData: Convert): object {
		if (!isObject(value)) return PRIMITIVES[typeof value].toData(value, toData);
		const type = this.typeOf(value);
		if (type) return type.toData(value, toData);
		if (isContainer(value) || !Object.getPrototypeOf(value)) {
			if (isArray(value)) return Array.from(value, (item) => markUndefined(toData(item)));
			if (TAG in value) return OBJECT.toData(value as Container, toData);
			return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, toData(part)]));
		}
		for (const [type, transporter] of this.#encoders) {
			const encoded = transporter.encode(value);
			if (!encoded) continue;
			const data = type.toData(encoded, toData);
			// What is confirmed has to load.
			if (!this.#decoded.has(type)) temporarily(() => this.create(data));
			this.#decoded.add(type);
			return data;
		}
		if (isFile(value)) return FILE.toData(value, toData);
		const { name } = value.constructor;
		const isBuiltIn =
			Symbol.toStringTag in value || value instanceof RegExp || value instanceof Error;
		const entry = isBuiltIn ? `${name}: { encode, decode }` : name;
		throw Error(`${name} is not listed. Write ModelSerializerFactory({ ${entry} }).`);
	}

	/** A new value. Its lists and objects are plain, unless they are in a `$state` field. */
	readonly create: Convert = (data) => {
		if (!isContainer(data)) return data instanceof Refusal ? data.part : data;
		if (isArray(data)) return data.map(this.create);
		if (!(TAG in data)) {
			const object = {};
			for (const key of Object.keys(data)) define(object, key, this.create(data[key]));
			return object;
		}
		const prepared = this.prepared.get(data);
		if (prepared) {
			this.prepared.delete(data);
			return prepared;
		}
		const type = this.typeNamed(data[TAG]);
		if (!type) throw Error(`${JSON.stringify(data[TAG])} is not listed in ModelSerializerFactory`);

		const parts: unknown[] = [];
		const value = type.create(data, (part) => {
			const created = this.create(part);
			// A plain Date is never changed in place.
			if (isTagged(part) && part[TAG] !== 'Date') parts.push(created);
			return created;
		});
		if (type.update) for (const part of parts) claim(part, value as object);
		return value;
	};
}

/** Notes that a part was made for its owner, and so may be changed in place. */
export function claim(part: unknown, owner: object): void {
	if (isObject(part) && !isContainer(part) && !made.has(part)) made.set(part, { owner });
}

function refuse(name: string, rule: string): never {
	throw new TypeError(`In ModelSerializerFactory, \`${name}\` ${rule}.`);
}
