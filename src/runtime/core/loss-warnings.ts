// Warnings in development. A build has none of this.
import { warnOnce } from '../base/errors.js';
import { diff } from '../value/change.js';
import { isArray, isCollection, isContainer, isObject, MAX_DEPTH, own } from '../value/shape.js';
import { isSamePayload, JsonSerializer, dataOf, type Payload } from './codec.js';
import { withControlWrites } from './control-writes.js';
import type { Variable } from './variable.js';

/** A part of a value, with the same part of `initial` and of what a reload would give. */
interface Part {
	path: string;
	value: unknown;
	initial: unknown;
	reloaded: unknown;
	inList: boolean;
}

/** The parts that are not plain objects or arrays, which a tracker or a serializer may get wrong. */
function* leaves(part: Part, seen: Set<unknown>, depth = 0): Generator<Part> {
	const { path, value, initial, reloaded, inList } = part;
	if (!isContainer(value)) {
		yield part;
		// JSON stores a collection as a list of its members.
		if (isCollection(value) && isArray(reloaded))
			yield* leaves({ ...part, value: [...value] }, seen, depth + 1);
		return;
	}
	if (seen.has(value) || depth > MAX_DEPTH || 'toJSON' in value) return;
	seen.add(value);
	const isList = isArray(value);
	for (const key of Object.keys(value)) {
		if (value[key] === undefined && !isList) continue;
		const child = {
			path: isList ? `${path}[${key}]` : `${path}.${key}`,
			value: value[key],
			initial: own(initial, key),
			reloaded: own(reloaded, key),
			inList: inList || isList
		};
		yield* leaves(child, seen, depth + 1);
	}
}

function describe(value: unknown): string {
	if (typeof value === 'function' || typeof value === 'symbol') return `a ${typeof value}`;
	return isObject(value)
		? `an instance of ${value.constructor?.name ?? 'no class'}`
		: String(value);
}

/** What a reload would make of a part, if that is something else. */
function findLoss(
	{ path, value, initial, reloaded, inList }: Part,
	isJson: boolean
): string | undefined {
	if (typeof value === 'function' && typeof initial === 'function') return;
	const Kind = [Map, Set, Date].find((Class) => value instanceof Class);
	const comesBack = isObject(value)
		? isObject(reloaded) &&
			(Kind
				? reloaded instanceof Kind
				: !value.constructor || reloaded.constructor === value.constructor)
		: typeof reloaded === typeof value && (reloaded === null) === (value === null);
	if (comesBack) return;

	const what = `${path} is ${describe(value)}`;
	if (Kind && isJson) {
		// The items of a list are restored after the example of one, which fits some lists only.
		if (initial instanceof Kind && !inList) return;
		return `${what}, which JSON restores only where \`initial\` has one. Use buildOptions(ModelSerializer).`;
	}
	let cure = 'Store plain data in its place, or leave it out with `omit`.';
	if (isJson && isObject(value)) {
		const name = value.constructor?.name;
		const isBuiltIn = Symbol.toStringTag in value || value instanceof RegExp;
		const entry = isBuiltIn ? `${name}: { encode, decode }` : name;
		cure = `Use buildOptions(ModelSerializerFactory({ ${entry} })).`;
	} else if (isJson && !/^a /.test(describe(value))) cure = 'Use buildOptions(ModelSerializer).';
	return `${what}, which ${isJson ? 'JSON' : 'the serializer'} does not restore. ${cure}`;
}

function findUntracked({ path, value }: Part): string | undefined {
	const name = [Map, Set].find((Class) => isObject(value) && value.constructor === Class)?.name;
	if (!name) return;
	return (
		`${path} is a ${name}, which does not report its changes. They are stored only with the next ` +
		`edit, on flush() or when the page is left. Use Svelte${name} from 'svelte/reactivity'.`
	);
}

/** In development, tells once for each key of a part that would not come back, or is not watched. */
export function warnOfLoss(variable: Variable): void {
	const { entry, declaration } = variable;
	const reading = variable.read();
	if (reading.isPlain) return;
	try {
		const { serialize = JsonSerializer.serialize } = entry.options;
		const value = declaration.setup.projection?.overlay(reading.value) ?? reading.value;
		const reloaded = dataOf(entry.codec, reading.payload);
		const root = { path: entry.key, value, initial: entry.initial, reloaded, inList: false };
		for (const part of leaves(root, new Set())) {
			const loss = findLoss(part, serialize === JsonSerializer.serialize);
			const message = loss ?? (declaration.form.raw ? undefined : findUntracked(part));
			if (message) warnOnce(message, `${loss ? 'loss' : 'untracked'} in ${entry.key}`);
		}
	} catch {
		// A value that cannot be serialized is an error, which the write reports.
	}
}

/** In development, tells once for each key of a change that only a recheck finds. */
export function warnOfHiddenEdit(variable: Variable, known: Payload): void {
	const { key, codec } = variable.entry;
	const found = variable.read().payload;
	if (isSamePayload(known, found)) return;
	let path = key;
	try {
		let change = diff(dataOf(codec, known), dataOf(codec, found));
		while (change && change.op !== 'set' && change.changed.length) {
			const [[name, part]] = change.changed;
			path += typeof name === 'number' ? `[${name}]` : `.${name}`;
			change = part;
		}
	} catch {
		// One of the two cannot be serialized, so the key has to do.
	}
	warnOnce(
		`${path} was changed in place, which nothing reports. Such a change is stored only with the next ` +
			'edit, on flush() or when the page is left. Assign a new value, or use a reactive class such as SvelteDate.',
		`untracked in ${key}`
	);
}

/** In development, tells of an edit that a bound control has made by itself. */
export function warnOfControlWrite(variable: Variable): void {
	const { key, codec, initial, known, options } = variable.entry;
	const { payload, value } = variable.read();
	const { base } = known;
	// A long text is not parsed for this at each edit.
	const isLong = typeof base === 'string' && base.length > 5000;
	if (options.afterMount || isLong || base instanceof Error || isSamePayload(payload, base)) return;
	const before = typeof base === 'object' ? base.value : dataOf(codec, base);
	withControlWrites(initial, before, value, (path) =>
		warnOnce(
			`"${key}": a bound control seems to have set ${key}${path} by itself, which replaces the stored value. ` +
				'Give `initial` a value there that the control shows as it is, or set `afterMount: true`.'
		)
	);
}
