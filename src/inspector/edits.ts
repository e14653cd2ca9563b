// What the inspector does to a variable. Each is an edit, as the app could have made it.
import { assignStored } from '../addons/kept-values.js';
import { run } from '../runtime/base/job.js';
import { present, put, type Place } from '../runtime/base/storage.js';
import { capture, dataOf, isSamePayload, toValue, unseal } from '../runtime/core/codec.js';
import type { Decoded, Payload } from '../runtime/core/codec.js';
import { mergeValues } from '../runtime/features/merging.js';
import { backupsOf } from '../runtime/features/extension.js';
import type { Variable } from '../runtime/core/variable.js';
import { define, shallowCopy, type Container } from '../runtime/value/shape.js';

export type Path = (string | number)[];

function withPart(value: unknown, [key, ...rest]: Path, part: unknown): unknown {
	if (key === undefined) return part;
	const result = shallowCopy(value as Container);
	define(result, key, withPart(result[key], rest, part));
	return result;
}

export function setPart(variable: Variable, path: Path, part: unknown): void {
	variable.assign(withPart(variable.read().value, path, part));
}

function valueIn(found: Decoded | undefined): unknown {
	if (!found) throw Error('That value has expired.');
	return found.value;
}

function take(variable: Variable, value: unknown): void {
	assignStored(variable, value);
	if (variable.entry.known.due) variable.entry.request('save');
}

/**
 * For text without wrappers. It is migrated and checked as on load, and throws if that fails.
 *
 * @param opened The payload that the text was edited from. What has changed since is merged.
 */
export function applyText(variable: Variable, text: string, opened: Payload): void {
	const { entry } = variable;
	const { codec, holder } = entry;
	const typed = valueIn(codec.decode(unseal(text), entry));
	const now = holder.payload();
	if (isSamePayload(opened, now)) return take(variable, typed);
	const [base, mine, theirs] = [opened, capture(codec, typed), now].map((side) =>
		dataOf(codec, side)
	);
	take(variable, toValue(entry, mergeValues(entry, [base, mine, theirs])));
}

export const readAt = async ({ storage, address }: Place): Promise<string | undefined> =>
	present(await storage.storageRead(address));

export async function listBackups({
	entry
}: Variable): Promise<{ address: string; text: string }[]> {
	const { storage, address } = entry.location;
	const places = backupsOf(storage).places(storage, address);
	const texts = await Promise.all(places.map(readAt));
	return places.flatMap((place, at) =>
		texts[at] === undefined ? [] : { address: place.address, text: `${texts[at]}` }
	);
}

/** A text that still cannot be used goes back under the key, for code that can. */
export async function restoreBackup(variable: Variable, text: string): Promise<string> {
	const { store } = variable.entry;
	try {
		take(variable, valueIn(store.decode(text)));
		return 'The backup is restored.';
	} catch {
		const held = await readAt(store.location);
		if (held !== undefined) await run(store.backUp(held));
		await put(store.location.storage, store.location.address, text);
		await variable.entry.request('read');
		return 'The text is back under the key, but this code cannot use it. What it replaced is a backup now.';
	}
}
