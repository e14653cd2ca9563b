// In a page: makes the classes, the package and a way to declare variables global.
import * as svelte from 'svelte';
import * as root from 'svelte-persist-rune';
import * as history from 'svelte-persist-rune/history';
import * as options from 'svelte-persist-rune/options';
import * as revalidation from 'svelte-persist-rune/revalidate';
import * as store from 'svelte-persist-rune/store';
import * as transfer from 'svelte-persist-rune/transfer';
import * as yjs from 'svelte-persist-rune/yjs';
import * as reactivity from 'svelte/reactivity';
import { get, writable } from 'svelte/store';
import * as Y from 'yjs';
import * as z from 'zod/mini';
import * as classes from './classes.svelte.js';

const errors = [];
const models = options.ModelSerializerFactory(classes.TYPES);

/** Gives `{ v, h }`, the variable and its handle. `form` is 'field', 'raw' or 'constant'. */
function declare(initial, given, form = 'field', key = 'k') {
	const all = { ...models, onError: (error) => errors.push(error.message), ...given };
	class Field {
		v = $persist(initial(), key, all);
		h = $persist.of(this.v);
	}
	class Raw {
		v = $persist.raw(initial(), key, all);
		h = $persist.of(this.v);
	}
	if (form !== 'constant') return form === 'raw' ? new Raw() : new Field();
	const v = $persist(initial(), key, all);
	return { v, h: $persist.of(v) };
}

/** Counts how often an effect runs again for each of the functions. */
async function watch(reads) {
	const runs = {};
	$effect.root(() => {
		for (const [name, read] of Object.entries(reads)) {
			$effect(() => {
				read();
				runs[name] = (runs[name] ?? -1) + 1;
			});
		}
	});
	await svelte.tick();
	return runs;
}

const NAMES = new Map(
	Object.entries({ ...classes, ...reactivity, Date, Map, Set }).map(([name, Class]) => [
		Class,
		name
	])
);

/** A value as text, with its classes and all that can be read of it. */
function show(value) {
	if (typeof value === 'bigint') return `${value}n`;
	if (typeof value !== 'object' || !value)
		return typeof value === 'string' ? `'${value}'` : `${value}`;
	if (Array.isArray(value)) return `[${Array.from(value, show)}]`;
	const name = NAMES.get(value.constructor) ?? '';
	if (value instanceof Date) return `${name}(${+value})`;
	if (value instanceof Map || value instanceof Set) return name + show([...value]);
	const keys = Object.keys(value);
	for (
		let at = Object.getPrototypeOf(value);
		name && at !== Object.prototype;
		at = Object.getPrototypeOf(at)
	) {
		keys.push(...Object.keys(Object.getOwnPropertyDescriptors(at)));
	}
	const fields = keys.filter((key) => typeof value[key] !== 'function').sort();
	return `${name}{${fields.map((key) => `${key}:${show(value[key])}`)}}`;
}

Object.assign(
	window,
	root,
	history,
	options,
	revalidation,
	store,
	transfer,
	yjs,
	reactivity,
	classes
);
Object.assign(window, {
	tick: svelte.tick,
	get,
	writable,
	Y,
	z,
	errors,
	models,
	declare,
	watch,
	show
});
