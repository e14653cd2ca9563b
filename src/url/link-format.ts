// A variable's value ↔ its parameters.
import type { Text } from '../runtime/base/options.js';
import { dataOf, type Payload } from '../runtime/core/codec.js';
import type { StoreContext } from '../runtime/core/store.js';
import { same } from '../runtime/value/compare.js';
import {
	isCollection,
	isRecord,
	own,
	shallowCopy,
	type Container
} from '../runtime/value/shape.js';
import { describeType, fits, parseParameter, printParameter } from './parameter.js';
import { LONGEST_ADDRESS, parseQuery, printQuery, type Owns, type Pair } from './query.js';
import { sift } from './sift.js';

/** Hears of a parameter that is left out, with the reason. */
type OnMisfit = (reason: string) => void;

export interface LinkFormat {
	/** The name of a parameter is this, and then a key of `examples`. */
	prefix: string;
	examples: Container;
	owns: Owns;
	/** The value, with defaults for the parameters that are absent or do not fit. */
	parse(query: string, onMisfit: OnMisfit): unknown;
	/** @param fills Takes a field that the value lacks for its default. */
	print(payload: Payload, onMisfit: OnMisfit, fills?: boolean): Text;
}

/** An object has a parameter for each field. Any other value is as an object with the one field `''`. */
export function createLinkFormat(key: string, context: StoreContext): LinkFormat {
	const { codec, initial, options } = context;
	const hasFields = isRecord(initial);
	const prefix = hasFields && key ? `${key}.` : key;
	const examples = shallowCopy(hasFields ? initial : { '': initial }, (example) =>
		isCollection(example) ? [...example] : example
	);

	/** Without a key, nothing but `initial` tells the variable's parameters from others. */
	const owns: Owns = (name) =>
		name.startsWith(prefix) &&
		((hasFields && !!key) || Object.hasOwn(examples, name.slice(prefix.length)));

	const accepts = (field: string, value: unknown): boolean =>
		(Object.hasOwn(examples, field) || !(field in {})) && fits(value, own(examples, field));

	const misfit = (field: string): string =>
		`\`${prefix}${field}\` ` +
		(Object.hasOwn(examples, field)
			? `must be ${describeType(examples[field])}`
			: 'is not in `initial`');

	/** As JSON data, whatever the serializer is. */
	function fieldsOf(payload: Payload): Container {
		const value = dataOf(codec, payload);
		if (hasFields && !isRecord(value)) throw Error('the value is no object, and `initial` is one');
		return JSON.parse(JSON.stringify(hasFields ? value : { '': value }));
	}
	const defaults = (): Container => fieldsOf(codec.print(initial));

	/** Passes the fields through the schema, and restores dates. A link is always of the current version. */
	function fromFields(fields: Container): unknown {
		const payload = codec.print(hasFields ? fields : fields['']);
		const envelope = { payload: payload!, version: options.version ?? 0, changedAt: 0 };
		return payload && codec.decode(envelope, context)!.value;
	}

	function parse(query: string, onMisfit: OnMisfit): unknown {
		const given = new Map<string, string[]>();
		for (const [name, text] of parseQuery(query)) {
			const field = name.slice(prefix.length);
			if (!given.get(field)?.push(text)) given.set(field, [text]);
		}

		let room = LONGEST_ADDRESS;
		const parts = [...given].flatMap(([field, texts]): Container[] => {
			const { length } = `${field}=${texts}`;
			const value = length <= room && parseParameter(texts, own(examples, field));
			if (length > room || !accepts(field, value)) {
				onMisfit(length > room ? `\`${prefix}${field}\` is too long` : misfit(field));
				return [];
			}
			room -= length;
			return [{ [field]: value }];
		});

		const usual = defaults();
		const open = (some: Container[]): unknown => fromFields(Object.assign({}, usual, ...some));
		function refusalOf(some: Container[]): unknown {
			try {
				open(some);
			} catch (error) {
				return (error as Error).cause ?? error;
			}
		}
		try {
			return open(parts);
		} catch {
			const kept = sift(parts, (some) => !refusalOf(some));
			for (const part of parts.filter((each) => !kept.includes(each))) {
				onMisfit(`\`${prefix}${Object.keys(part)}\` is refused: ${refusalOf([...kept, part])}`);
			}
			return open(kept);
		}
	}

	function print(payload: Payload, onMisfit: OnMisfit, fills?: boolean): Text {
		const usual = defaults();
		const fields = { ...(fills && usual), ...fieldsOf(payload) };
		const changed = Object.keys({ ...usual, ...fields }).filter((field) => {
			const value = own(fields, field);
			if (same(value, own(usual, field))) return false;
			return (owns(prefix + field) && accepts(field, value)) || onMisfit(misfit(field));
		});
		function printAll(converts: boolean): Text {
			const pairs = changed.flatMap((field) =>
				printParameter(own(fields, field), own(examples, field), converts).map((text): Pair => [
					prefix + field,
					text
				])
			);
			return printQuery(pairs);
		}
		const marked = printAll(false);
		if (!options.schema) return marked;
		const plain = printAll(true);
		const comesBack = (): boolean => same(fieldsOf(codec.print(parse(plain!, () => {}))), fields);
		return plain !== marked && comesBack() ? plain : marked;
	}

	return { prefix, examples, owns, parse, print };
}
