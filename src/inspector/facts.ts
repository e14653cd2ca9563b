// What the inspector says of a variable, and of a change.
import { textOf } from '../runtime/core/codec.js';
import { isEnabled } from '../runtime/core/entry.js';
import { HELD } from '../runtime/core/mapping.js';
import { labelOf } from '../runtime/features/extension.js';
import { diff, type Change } from '../runtime/value/change.js';
import {
	isArray,
	isCollection,
	isContainer,
	isObject,
	type Container
} from '../runtime/value/shape.js';
import type { Variable } from '../runtime/core/variable.js';
import { count, cut } from './dom.js';

/** An object in the address may have the empty key. */
export const titleOf = (key: string): string => key || '(empty key)';

export const storageOf = ({ entry }: Variable): string => labelOf(entry.location.storage);

export function statusOf({ entry }: Variable): string {
	if (entry.error) return 'failed';
	if (!isEnabled(entry)) return 'disabled';
	if (!entry.isReady) return 'loading';
	return entry.pending ? 'pending' : 'saved';
}

function printSize(bytes: number): string {
	if (bytes < 1000) return `${bytes} B`;
	return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** The length of the serializer's text, before any wrapper. */
export function sizeOf({ entry }: Variable): string {
	try {
		return printSize(textOf(entry.holder.payload())?.length ?? 0);
	} catch {
		return '–';
	}
}

/** A value in a few words. */
export function glance(value: unknown): string {
	if (typeof value === 'string') return JSON.stringify(cut(value, 200));
	if (typeof value === 'bigint') return `${value}n`;
	if (!isObject(value)) return typeof value === 'function' ? 'function' : String(value);
	if (isArray(value)) return `Array(${count(value.length)})`;
	if (isCollection(value)) return `${value instanceof Map ? 'Map' : 'Set'}(${count(value.size)})`;
	if (value instanceof Date) return `Date(${value.toJSON()})`;
	if (HELD in value) return glance(value[HELD]);
	if (value instanceof Blob) {
		const name = value instanceof File ? `File(${glance(value.name)}` : `Blob(${value.type}`;
		return `${name}, ${printSize(value.size)})`;
	}
	if ('~type' in value && typeof value['~type'] === 'string')
		return glanceAtModel(value as Container);
	if (value instanceof URL || value instanceof RegExp) return `${value}`;
	const keys = cut(Object.keys(value).slice(0, 8).join(', '), 48);
	return `${isContainer(value) ? '' : (value.constructor?.name ?? '')}{${keys}}`;
}

/** For the data of `ModelSerializer`. */
function glanceAtModel({ '~type': type, '~value': whole, ...fields }: Container): string {
	if (whole === undefined) return `${type}${glance(fields)}`;
	return `${type}(${typeof whole === 'number' ? new Date(whole).toJSON() : cut(`${whole}`, 48)})`;
}

function* partsOf(change: Change, before: unknown, path: string): Generator<string> {
	if (change.op === 'set') return yield `${path || 'value'} = ${cut(glance(change.value), 40)}`;
	const below = (key: string | number): string =>
		typeof key === 'number' ? `${path}[${key}]` : path ? `${path}.${key}` : key;
	for (const [key, part] of change.changed)
		yield* partsOf(part, (before as never)[key], below(key));
	if (change.op === 'fields') {
		for (const key of change.removed) yield `${below(key)} removed`;
		if (!change.changed.length && !change.removed.length) yield `${path || 'fields'} reordered`;
	} else if (change.runs) {
		let added = 0;
		let removed = (before as unknown[]).length;
		for (const run of change.runs) {
			if ('add' in run) added += run.add.length;
			else removed -= run.count;
		}
		const what = [added && `${count(added)} added`, removed && `${count(removed)} removed`].filter(
			Boolean
		);
		yield `${path || 'items'}: ${what.join(', ') || 'reordered'}`;
	}
}

export function describeChange(before: unknown, after: unknown): string {
	const change = diff(before, after);
	const parts: string[] = [];
	for (const part of change ? partsOf(change, before, '') : []) {
		if (parts.length === 3) return `${parts.join('; ')}; …`;
		parts.push(part);
	}
	return parts.join('; ');
}
