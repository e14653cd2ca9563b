import { DEV } from 'esm-env';
import { untrack } from 'svelte';
import { BrowserCookieStorage } from '../options/storages/cookie/index.js';
import { MemoryStorage } from '../options/storages/memory.js';
import { IN_BROWSER } from '../runtime/base/environment.js';
import type { Storage } from '../runtime/base/options.js';
import { isSamePlace, type Location } from '../runtime/base/storage.js';
import type { Entry } from '../runtime/core/entry.js';
import type { Setup, Variable } from '../runtime/core/variable.js';
import { isCompiledForServer } from '../runtime/create-variable.js';
import { registry } from '../runtime/development/live-variables.js';
import { startOver } from '../runtime/features/reset.js';
import { dropDelay } from '../runtime/features/timers.js';
import { copy } from '../runtime/value/instances.js';
import { isArray, isObject } from '../runtime/value/shape.js';

type Values = Map<string, unknown>;

function empty(storage: Storage): void {
	for (const key of storage.storageKeys!() as string[]) storage.storageRemove!(key);
}

function emptyStorages(): void {
	empty(MemoryStorage);
	if (!IN_BROWSER || typeof document === 'undefined') return;
	window.localStorage?.clear?.();
	window.sessionStorage?.clear?.();
	empty(BrowserCookieStorage);
}

/** Whatever is stored no longer counts, and the entry's next write replaces it. */
function startWith(entry: Entry, values: Values): void {
	if (!startOver(entry) || !values.has(entry.key)) return;
	const { toData = copy } = (entry.settings as Setup).mapping ?? {};
	entry.holder.take(toData(values.get(entry.key)));
}

function dropTimers(entry: Entry): void {
	dropDelay(entry);
	entry.observer?.cancel?.();
	entry.observer &&= entry.settings.observeWrites?.(entry);
}

/** The first variable of a key on each storage stores its value there, in its own format. */
function storeOnOpening({ declaration }: Variable, values: Values, filled: Location[]): void {
	const { setup } = declaration;
	function open(entry: Entry): void {
		const isDue =
			values.has(entry.key) && !filled.some((each) => isSamePlace(each, entry.location));
		if (isDue) {
			filled.push(entry.location);
			startWith(entry, values);
			entry.request('save');
		}
		if (setup.open) setup.open(entry);
		else entry.open();
	}
	declaration.setup = { ...setup, open };
}

/** Outside a browser and a request nothing is stored, so each variable starts with the value. */
function startWithValue(variable: Variable, values: Values): void {
	const { declaration, start } = variable;
	const { initial } = declaration;
	const given = declaration.key as string | { read(): string };
	let first: { value: unknown } | undefined;
	declaration.initial = () => (first ? first.value : initial());
	variable.start = () => {
		const key = typeof given === 'string' ? given : given.read();
		if (values.has(key)) first = { value: values.get(key) };
		try {
			return start.call(variable);
		} finally {
			first = undefined;
		}
	};
}

/**
 * For an app's tests. Every live variable goes back to its initial value, waiting writes are dropped, and
 * web storage, cookies and `MemoryStorage` are emptied. It is synchronous, and needs no timers.
 *
 * ```js
 * beforeEach(() => resetPersisted());
 * ```
 *
 * @param stored Values by key. Live variables take them at once, and later declarations find them.
 */
export function resetPersisted(stored: Record<string, unknown> = {}): void {
	if (!DEV) throw new Error('resetPersisted works in development and in tests, not in a build.');
	// The app's state is compiled for a browser, and the runtime is that of a server.
	if (!IN_BROWSER && !isCompiledForServer) {
		throw new Error("With a DOM, add `resolve: { conditions: ['browser'] }` to the Vitest config.");
	}
	if (!isObject(stored) || isArray(stored)) {
		throw new TypeError('resetPersisted takes an object of values by key, or nothing.');
	}
	const values: Values = new Map(Object.entries(stored).map(([key, value]) => [key, copy(value)]));

	untrack(() => {
		// A variable whose declaration has thrown has no entry.
		const entries = [...registry().variables]
			.flatMap((reference) => reference.deref()?.entry ?? [])
			.filter((entry) => !entry.isAbandoned);
		emptyStorages();
		for (const entry of entries) startWith(entry, values);
		for (const entry of entries) entry.request('save');
		entries.forEach(dropTimers);

		const filled = entries.map(({ location }) => location);
		registry().prepare = (variable) =>
			IN_BROWSER ? storeOnOpening(variable, values, filled) : startWithValue(variable, values);
	});
}
