import type { Job } from '../../base/job.js';
import { present, put, type Location, type Place } from '../../base/storage.js';
import { backupsOf } from '../extension.js';
import type { Store } from '../../core/store.js';
import { dropBackups } from '../reset.js';

function unwrapOrNothing({ unwrap }: Location, text: string): string | undefined {
	try {
		return unwrap ? unwrap(text) : text;
	} catch {
		return undefined;
	}
}

export const canUnwrap = (location: Location, text: string): boolean =>
	unwrapOrNothing(location, text) !== undefined;

/** A text of an old place in the wrappers of the new one, so that no copy stays in the clear. */
export function rewrap(text: string, sources: Location[], target: Location): string {
	const bare = sources
		.map((from) => unwrapOrNothing(from, text))
		.find((each) => each !== undefined);
	return target.wrap?.(bare ?? text) ?? bare ?? text;
}

function* backupsAt({ storage, address }: Location): Job<[Place, string][]> {
	const found: [Place, string][] = [];
	for (const place of backupsOf(storage).places(storage, address)) {
		const text = present(yield place.storage.storageRead(place.address));
		if (text !== undefined) found.push([place, text]);
	}
	return found;
}

/** For a move within one place: puts the backups that are there into the new wrappers. */
export function* rewrapBackups(sources: Location[], target: Location): Job {
	for (const [{ storage, address }, text] of yield* backupsAt(target)) {
		if (!canUnwrap(target, text)) yield put(storage, address, rewrap(text, sources, target));
	}
}

/** Empties an old place, unless its text has changed. The entry goes last, as the sign that more is left. */
export function* vacate(source: Store, text: string, target: Store): Job {
	const backups = yield* backupsAt(source.location);
	for (const [, backup] of backups) {
		yield* target.backUp(rewrap(backup, [source.location], target.location));
	}
	if (backups.length) yield* dropBackups(source);
	yield* source.update((held) => (held === text ? undefined : held), {});
}
