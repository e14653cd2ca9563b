import { untrack } from 'svelte';
import type { PersistHandle } from '../contracts/handle.js';
import { flush, reload, reset } from './controls.js';
import { fields } from './fields.js';
import { variables, type Link, type Variable } from './variable.js';

const handles = new WeakMap<Variable, PersistHandle>();
const owners = new WeakMap<PersistHandle, Variable>();

function createHandle(variable: Variable): PersistHandle {
	let changes = $state(0);
	let loading: { promise: Promise<void>; resolve(): void } | undefined;
	const done = Promise.resolve();

	variable.observe((event) => {
		if (event !== 'status') return;
		untrack(() => changes++);
		if (!variable.link.ready) return;
		loading?.resolve();
		loading = undefined;
	});

	function link(): Link {
		void changes;
		return variable.link;
	}

	return {
		get key() {
			return link().entry.key;
		},
		get ready() {
			return link().ready;
		},
		get pending() {
			return link().pending;
		},
		get error() {
			return link().error;
		},
		get loaded() {
			if (link().ready) return done;
			if (!loading) {
				let resolve!: () => void;
				const promise = new Promise<void>((settle) => (resolve = settle));
				loading = { promise, resolve };
			}
			return loading.promise;
		},
		flush: () => flush(variable),
		reset: () => reset(variable),
		reload: () => reload(variable.link)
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

/** For the add-ons. */
export function variableOf(target: PersistHandle): Variable {
	const variable = owners.get(target);
	if (!variable) throw new TypeError('Expected a handle from `$persist.of(variable)`.');
	return variable;
}
