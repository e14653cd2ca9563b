import { untrack } from 'svelte';
import type { PersistHandle } from '../base/options.js';
import { isReady, type Entry } from '../core/entry.js';
import { later } from '../core/lifetime.svelte.js';
import { fields, observe, variables, type Variable } from '../core/variable.js';
import { flush, reload, reset } from './controls.js';
import { owners } from './handle-owners.js';

const handles = new WeakMap<Variable, PersistHandle>();

/** A derived does not track state that it has created. If it made a handle, this makes it run again. */
let reruns = $state(0);

function createHandle(variable: Variable): PersistHandle {
	let changes = $state(0);
	let isNew = true;
	later(() => {
		isNew = false;
		reruns++;
	});
	let loading: { promise: Promise<void>; resolve(): void } | undefined;
	const done = Promise.resolve();

	observe(variable, (event) => {
		if (event !== 'status') return;
		untrack(() => changes++);
		if (!isReady(variable.entry)) return;
		loading?.resolve();
		loading = undefined;
	});

	function entry(): Entry {
		void changes;
		if (isNew) void reruns;
		return variable.entry;
	}

	return {
		get key() {
			return entry().key;
		},
		get ready() {
			return isReady(entry());
		},
		get pending() {
			return entry().pending;
		},
		get error() {
			return entry().error;
		},
		get loaded() {
			if (isReady(entry())) return done;
			if (!loading) {
				let resolve!: () => void;
				const promise = new Promise<void>((settle) => (resolve = settle));
				loading = { promise, resolve };
			}
			return loading.promise;
		},
		flush: () => flush(variable.entry),
		reset: () => reset(variable.entry),
		reload: () => reload(variable.entry)
	};
}

/** `$persist.of` for a declaration that the transform could see. */
export function handle(variable: Variable | undefined): PersistHandle {
	if (!variable) {
		throw new TypeError(
			'`$persist.of` needs a variable, a field or an imported object that was declared with `$persist`.'
		);
	}
	if (!handles.has(variable)) {
		const created = createHandle(variable);
		handles.set(variable, created);
		owners.set(created, variable);
	}
	return handles.get(variable)!;
}

/** `$persist.of(object)` and `$persist.of(object.name)`. */
export function findHandle(read: () => [object: unknown, name?: PropertyKey]): PersistHandle {
	return untrack(() => {
		const [object, name] = read() as [Record<PropertyKey, object>, PropertyKey?];
		if (name === undefined) return handle(variables.get(object));
		return handle(fields.get(object)?.get(String(name)) ?? variables.get(object?.[name]));
	});
}
