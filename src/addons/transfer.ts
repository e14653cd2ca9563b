import { untrack } from 'svelte';
import { PersistError, toError } from '../runtime/base/errors.js';
import type { PersistHandle } from '../runtime/base/options.js';
import { ABSENT } from '../runtime/base/storage.js';
import { capture, seal, textOf, unseal } from '../runtime/core/codec.js';
import type { Variable } from '../runtime/core/variable.js';
import { labelOf } from '../runtime/features/extension.js';
import { variableOf } from '../runtime/features/handle-owners.js';
import { handle } from '../runtime/features/handle.svelte.js';
import { isArray } from '../runtime/value/shape.js';
import { assignMerged, assignStored, keep, type Kept } from './kept-values.js';
import { loadFailureOf } from './load-failure.js';
import { parseFile, printFile, type Item } from './transfer-format.js';
import { addFiles, filesOf, openFiles, type Export } from './transfer-files.js';

/** The variables, once each has what its storage holds now. */
async function load(handles: readonly PersistHandle[]): Promise<Variable[]> {
	if (!isArray(handles)) throw new TypeError('Expected an array of handles from `$persist.of`.');
	const variables = [...new Set(handles)].map(variableOf);
	await Promise.all(handles.map(({ loaded, reload }) => loaded.then(reload)));
	return variables;
}

function toExport({ entry }: Variable): Export {
	const { key, location, holder, options, settings } = entry;
	const failure = loadFailureOf(entry);
	if (failure) throw failure;
	try {
		const payload = textOf(holder.payload(true));
		const version = options.version ?? 0;
		const item = {
			key: location.address,
			variable: key === location.address ? undefined : key,
			storage: labelOf(location.storage),
			text: payload === undefined ? ABSENT : seal({ payload, version, changedAt: 0 })
		};
		return [item, filesOf(payload, settings.mapping?.files)];
	} catch (error) {
		throw toError('unserializable', key, error);
	}
}

const placeOf = ({ key, storage }: Item): string => JSON.stringify([key, storage]);

/**
 * The text of a backup file with the values of these variables. It is not encrypted.
 *
 * ```js
 * const text = await exportValues([$persist.of(todos), $persist.of(settings)]);
 * ```
 */
export async function exportValues(handles: readonly PersistHandle[]): Promise<string> {
	const exports = (await load(handles)).map(toExport);
	const distinct = new Map(exports.map((each) => [placeOf(each[0]), each]));
	return printFile(await addFiles([...distinct.values()]));
}

/** The item of each variable that has one. Since the export, its storage or its prefix may have changed. */
function match(variables: Variable[], items: Item[]): Map<Variable, Item> {
	const RULES: ((item: Item, entry: Variable['entry']) => boolean)[] = [
		({ key, storage }, { location }) =>
			key === location.address && storage === labelOf(location.storage),
		({ key }, { location }) => key === location.address,
		({ key, variable = key }, entry) => variable === entry.key
	];
	const matches = new Map<Variable, Item>();
	for (const rule of RULES) {
		const taken = new Set(matches.values());
		for (const variable of variables.filter((each) => !matches.has(each))) {
			const [item, second] = items.filter((each) => !taken.has(each) && rule(each, variable.entry));
			if (second) throw new PersistError('invalid', variable.entry.key, 'the file has it twice');
			if (item) matches.set(variable, item);
		}
	}
	return matches;
}

/** What a variable is to get. The files are held until it has them. */
type Import = [Variable, value: unknown, files?: object[]];

/** Migrates and checks a value as a load does. */
function decode([variable, item]: [Variable, Item]): Import {
	const { entry } = variable;
	if (item.text === ABSENT) return [variable, undefined];
	try {
		const files = openFiles(item, entry.settings.mapping?.files);
		const envelope = { ...unseal(item.text), changedAt: 0 };
		const { value } = entry.codec.decode(envelope, { initial: entry.initial, known: {} })!;
		return [variable, value, files];
	} catch (error) {
		throw toError('unreadable', entry.key, error);
	}
}

/** Gives the first failure. One that lacked room gets a second try, since others may have made some. */
async function store(handles: PersistHandle[]): Promise<unknown> {
	const results = await Promise.allSettled(handles.map(({ flush }) => flush()));
	for (const [at, result] of results.entries()) {
		if (result.status === 'fulfilled') continue;
		if (result.reason?.code !== 'quota_exceeded') return result.reason;
		const failure = await handles[at].flush().catch((error: unknown) => error);
		if (failure) return failure;
	}
}

/** Assigns and stores all values, or takes all back. */
async function assignAll(values: Import[]): Promise<void> {
	for (const [{ entry }, value] of values) {
		try {
			entry.store.check?.(capture(entry.codec, value));
		} catch (error) {
			throw toError('unserializable', entry.key, error);
		}
	}

	const changes: [Variable, before: Kept, after: Kept][] = [];
	const storeChanges = (): Promise<unknown> => store(changes.map(([variable]) => handle(variable)));
	try {
		// A write that others would see even if it were undone comes last.
		for (const isLast of [false, true]) {
			for (const [variable, value] of values) {
				if (!!variable.entry.store.check === isLast) changes.push(assign(variable, value));
			}
			const failure = await storeChanges();
			if (failure) throw failure;
		}
	} catch (failure) {
		// What the user has edited in the meantime stays.
		untrack(() =>
			changes.forEach(([variable, before, after]) => assignMerged(variable, after, before))
		);
		await storeChanges();
		throw failure;
	}
}

function assign(variable: Variable, value: unknown): [Variable, before: Kept, after: Kept] {
	try {
		const before = keep(variable);
		assignStored(variable, value);
		return [variable, before, keep(variable)];
	} catch (error) {
		throw toError('invalid', variable.entry.key, error);
	}
}

/** What an import has done, by key. */
export interface ImportResult {
	imported: string[];
	/** In the file, and not among the handles. */
	skipped: string[];
}

/**
 * Gives these variables the values in a file from `exportValues`: all of them, or none. Each passes
 * through its `migrate` and `schema`. It resolves when they are stored.
 *
 * ```js
 * await importValues([$persist.of(todos), $persist.of(settings)], await file.text());
 * ```
 */
export async function importValues(
	handles: readonly PersistHandle[],
	text: string
): Promise<ImportResult> {
	const items = parseFile(text);
	const matches = match(await load(handles), items);
	if (items.length && !matches.size) {
		throw new Error('The file has none of the keys of this app. It may be from another.');
	}
	await assignAll([...matches].map(decode));
	const taken = new Set(matches.values());
	const keysOf = (some: Item[]): string[] => some.map(({ key, variable = key }) => variable);
	return {
		imported: keysOf([...taken]),
		skipped: keysOf(items.filter((item) => !taken.has(item)))
	};
}
