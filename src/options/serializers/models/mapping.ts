import type { Options } from '../../../runtime/base/options.js';
import type { Codec, Decoded } from '../../../runtime/core/codec.js';
import type { Files, Mapping } from '../../../runtime/core/mapping.js';
import { same } from '../../../runtime/value/compare.js';
import { restore } from '../../../runtime/value/restore.js';
import {
	isContainer,
	isObject,
	isPlainData,
	shallowCopy,
	type Container
} from '../../../runtime/value/shape.js';
import { adoptClasses, keepTypes } from './adoption.js';
import type { Converter } from './converter.js';
import { fileOf, idsOf, setId, refuseFiles } from './files/references.js';
import { withFiles } from './files/store.js';
import { demandData } from './refusals.js';
import { detached, temporarily } from './state.svelte.js';
import { hasTag, isTagged, TAG, VALUE } from './tags.js';

export class ModelMapping implements Mapping {
	readonly tag = TAG;
	readonly converter: Converter;
	readonly files: Files = {
		idsOf,
		fileOf,
		setId,
		refuse: refuseFiles,
		extendStore: (Store) => withFiles(Store as never, this.converter.toData) as typeof Store
	};
	/** The live value that data was made from. For `initial`, that has the accessors and the classes. */
	readonly #examples = new WeakMap<object, unknown>();

	constructor(converter: Converter) {
		this.converter = converter;
	}

	isWhole(data: unknown): boolean {
		return isTagged(data) && VALUE in data;
	}

	readonly toData = (value: unknown): unknown => {
		const data = this.converter.toData(value);
		if (isObject(data)) this.#examples.set(data, value);
		return data;
	};

	/** True if `initial` has something to give to a value: a class, a date, an accessor or a method. */
	needsExample(initial: unknown): boolean {
		return isObject(initial) && !isPlainData(this.#examples.get(initial));
	}

	toLive(data: unknown, initial: unknown): unknown {
		return detached(() => this.#restore(this.converter.create(data), initial));
	}

	whileLive(
		data: unknown,
		initial: unknown,
		change: (value: unknown, initial: unknown) => unknown
	): unknown {
		return temporarily(() => {
			const value = this.#open(data, initial);
			const before = this.converter.toData(value);
			const result = change(value, this.#examples.get(initial as object) ?? initial);
			return keepTypes(this.converter, this.converter.toData(result), before);
		});
	}

	/** The app's options, so that `merge` gets instances, and a step of `migrate` may give them. */
	wrapOptions({ merge, migrate }: Options): Options {
		const { converter } = this;
		const steps = Object.entries(migrate ?? {}).map(([version, step]) => [
			version,
			(data: unknown) => temporarily(() => this.#fromMixed(step(data)))
		]);
		const mergeLive: Options['merge'] = (...sides) =>
			temporarily(() => {
				const [base, mine, theirs] = sides.map(converter.create);
				return keepTypes(converter, converter.toData(merge!(base, mine, theirs)), sides[1]);
			});
		return {
			migrate: isObject(migrate) ? Object.fromEntries(steps) : migrate,
			merge: merge && mergeLive
		};
	}

	wrapCodec(codec: Codec): Codec {
		const { converter } = this;
		return {
			...codec,
			print(data) {
				// With no local value, `overlay` gives what is stored.
				demandData(codec.overlay ? codec.overlay(data, undefined) : data);
				return codec.print(data);
			},
			encodeWithFiles: codec.encode,
			encode(payload, changedAt) {
				refuseFiles(payload);
				return codec.encode!(payload, changedAt);
			},
			decode: (envelope, context) => {
				const decoded = codec.decode(envelope, context);
				if (!decoded) return;
				const { value: data } = decoded;
				const { initial, known } = context;
				const hasTags = hasTag(data);
				if (!hasTags && !this.needsExample(initial)) return decoded;
				if (known.isUnread) return detached(() => this.#load(decoded, initial));
				if (hasTags && !hasTag(data, (tag) => !converter.typeNamed(tag))) return decoded;
				// It may have to take classes from `initial`, or throw for one that is not listed.
				return {
					...decoded,
					value: temporarily(() => converter.toData(this.#open(data, initial)))
				};
			}
		};
	}

	/** Text without any tag may be from the default serializer, and takes its classes from `initial`. */
	#open(data: unknown, initial: unknown): unknown {
		const value = this.converter.create(data);
		const example = this.#examples.get(initial as object);
		const adopts = this.needsExample(initial) && !hasTag(data);
		return this.#restore(adopts ? adoptClasses(this.converter, value, example) : value, initial);
	}

	#restore(value: unknown, initial: unknown): unknown {
		try {
			return restore(value, this.#examples.get(initial as object));
		} catch {
			// The app has put something else in the place of a collection.
			return value;
		}
	}

	/**
	 * Makes the instances of a first load, so that a constructor's failure counts as unreadable text. The
	 * data gets the defaults of new fields, which would otherwise look like an edit.
	 */
	#load(decoded: Decoded, initial: unknown): Decoded {
		const { converter } = this;
		const { reshaped } = converter;
		const live = this.#open(decoded.value, initial);
		const isAsStored = reshaped === converter.reshaped && !this.needsExample(initial);
		const value = isAsStored ? decoded.value : converter.toData(live);
		this.#prepare(value, live);
		if (isAsStored) return decoded;
		return { ...decoded, value, lacksFields: decoded.lacksFields || !same(value, decoded.value) };
	}

	/** Spares the variable making those instances again. */
	#prepare(data: unknown, live: unknown): void {
		if (isTagged(data)) this.converter.prepared.set(data, live);
		else if (isContainer(data)) {
			for (const key of Object.keys(data)) this.#prepare(data[key], (live as Container)[key]);
		}
	}

	/** For a value that has both tagged data and live parts. A promise stays, to be refused as in any step. */
	#fromMixed(value: unknown): unknown {
		if (isContainer(value)) return shallowCopy(value as Container, (part) => this.#fromMixed(part));
		return value instanceof Promise ? value : this.converter.toData(value);
	}
}
