// What the inspector does to a variable. Each is an edit, as the app could have made it.
import { run } from '../runtime/contracts/job.js';
import { present, put, type Location } from '../runtime/contracts/location.js';
import { backupsOf } from '../runtime/platform/backups.js';
import { copy } from '../runtime/value/copy.js';
import { define, isObject, shallowCopy, type Container } from '../runtime/value/shape.js';
import type { Snapshot } from '../runtime/value/snapshot.js';
import type { Variable } from '../runtime/variable/variable.js';

export type Path = (string | number)[];

function withPart(value: unknown, [key, ...rest]: Path, part: unknown): unknown {
	if (key === undefined) return part;
	const result = shallowCopy(value as Container);
	define(result, key, withPart(result[key], rest, part));
	return result;
}

export function setPart(variable: Variable, path: Path, part: unknown): void {
	const { value, plain } = variable.snapshot();
	variable.assign({ value: withPart(value, path, part), plain: plain && isObject(value) });
}

export function goBack(variable: Variable, { value, plain }: Snapshot): void {
	// Only a variable that has plain snapshots of objects never hands those to the app.
	const isShared =
		plain && !variable.form.raw && isObject(variable.value) && variable.snapshot().plain;
	variable.assign({ value: isShared ? value : copy(value), plain: isShared });
}

/** Takes a value that has come from text. The fields that are never stored stay as they are. */
function take(variable: Variable, snapshot: Snapshot | undefined): void {
	if (!snapshot) throw Error('That value has expired.');
	const value = variable.setup.projection?.overlay(snapshot.value, variable.snapshot().value);
	variable.assign(value === undefined ? snapshot : { value, plain: false });
}

/** For text without wrappers. It is migrated and checked as on load, and throws if that fails. */
export function setText(variable: Variable, text: string): void {
	const { format, initial } = variable.link.entry;
	take(variable, format.decode(text, initial)?.snapshot);
}

export const readAt = async ({ storage, address }: Location): Promise<string | undefined> =>
	present(await storage.storageRead(address));

export async function listBackups({
	link
}: Variable): Promise<{ address: string; text: string }[]> {
	const { storage, address } = link.entry.store.location;
	const places = backupsOf(storage).places(storage, address);
	const texts = await Promise.all(places.map(readAt));
	return places.flatMap((place, at) =>
		texts[at] === undefined ? [] : { address: place.address, text: `${texts[at]}` }
	);
}

/** A text that still cannot be used goes back under the key, for code that can. */
export async function restoreBackup(variable: Variable, text: string): Promise<string> {
	const { store } = variable.link.entry;
	try {
		take(variable, store.decode(text)?.snapshot);
		return 'The backup is restored.';
	} catch {
		const held = await readAt(store.location);
		if (held !== undefined) await run(store.backUp(held));
		await put(store.location.storage, store.location.address, text);
		await variable.link.request('read');
		return 'The text is back under the key, but this code cannot use it. What it replaced is a backup now.';
	}
}
