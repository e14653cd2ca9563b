// Tracking for large values: the same copy as the plain reader's, with deriveds for the long containers.
import { DEV } from 'esm-env';
import { untrack } from 'svelte';
import { warnOnce } from '../base/errors.js';
import { idOf, same } from '../value/compare.js';
import { isArray, isObject, type Container } from '../value/shape.js';
import { announceTouches, CHUNK, Lazy, LONG, LONG_AT_FIRST } from './lazy.js';
import { adopt, made } from './live.js';
import { copyEntries, impure, isPure, keysOf, readValue } from './plain-reader.js';
import type { CopyContainer, Keys, Reader } from './plain-reader.js';
import { memo } from './signals.svelte.js';
import { updateEntries } from './update.js';

/** The chunks that the copy of a long container was joined from, and the JSON of each. */
const chunksOf = new WeakMap<object, object[]>();
const texts = new WeakMap<object, string>();
/** Until then, no copy on this page has chunks. */
let hasMetLong = false;

/** `JSON.stringify` for a pure copy. Of a long container it prints only the chunks that are new. */
export function printCopy(copy: unknown): string {
	if (!isObject(copy) || !hasMetLong) return JSON.stringify(copy);
	const isList = isArray(copy);
	const parts =
		chunksOf.get(copy)?.map((chunk) => {
			if (!texts.has(chunk)) texts.set(chunk, JSON.stringify(chunk).slice(1, -1));
			return texts.get(chunk)!;
		}) ??
		Object.entries(copy).map(([key, part]) =>
			part === undefined ? '' : (isList ? '' : `${JSON.stringify(key)}:`) + printCopy(part)
		);
	// `+` only links texts, so the whole is copied once, when it is used.
	const text = parts.reduce(
		(joined, part) => (joined && part ? joined + ',' + part : joined + part),
		''
	);
	return isList ? `[${text}]` : `{${text}}`;
}

/** A derived that keeps its result while that is equal, so that a mere touch changes nothing above it. */
function steady<T>(compute: () => T): () => T {
	let last: T;
	return memo(() => {
		const next = compute();
		const isUnchanged = isPure(next) && isPure(last) && same(last, next);
		if (!isUnchanged) last = next;
		return last;
	});
}

/** @param onListing Subscribes to rechecks, which find a key that `Object.defineProperty` has added. */
export function createLargeReader(
	onListing?: () => unknown,
	readPart = readValue,
	needsChunks = isLong
): Reader {
	/** By depth. A derived reads only those of a greater depth, so they can form no cycle. */
	const deriveds: WeakMap<object, () => object>[] = [];
	let limit = LONG_AT_FIRST;

	function cached(live: Container, depth: number, create: () => () => object): object {
		const known = (deriveds[depth] ??= new WeakMap());
		if (!known.has(live)) known.set(live, create());
		return known.get(live)!();
	}

	function copy(live: Container, depth: number): object {
		if (!deriveds[depth]?.has(live)) {
			const keys = keysOf(live);
			const read = (key: string | number): unknown => readPart(live[key], live, depth + 1, copy);
			if (!needsChunks((keys ?? live) as unknown[], limit)) return copyEntries(live, keys, read);
		}
		return cached(live, depth, () => inChunks(live, depth));
	}

	/** An entry of a long container. If it is long itself, its chunks count as one level deeper. */
	const copyRow: CopyContainer = (live, depth) =>
		cached(live, depth, () => memo(() => copy(live, depth + 1)));

	/** The derived of a long container. It joins the deriveds of its chunks. */
	function inChunks(live: Container, depth: number): () => object {
		const { lazy, target } = made.get(live) ?? {};
		const keys = steady((): Keys => {
			onListing?.();
			return keysOf(live);
		});
		const size = (): number => (keys() ?? live).length as number;
		const chunks: (() => object)[] = [];
		hasMetLong = true;

		function createChunk(index: number): () => object {
			const end = memo(() => Math.min((index + 1) * CHUNK, size()));
			return steady(() => {
				const listed = keys();
				function read(key: string | number): unknown {
					if (lazy?.isUntouched(key, index)) return target![key];
					return readPart(live[key], live, depth + 1, copyRow);
				}
				void lazy?.versions[index];
				return copyEntries(live, listed, read, index * CHUNK, end());
			});
		}

		return memo(() => {
			const parts = Array.from({ length: Math.ceil(size() / CHUNK) }, (_, index) =>
				(chunks[index] ??= createChunk(index))()
			);
			if (parts.includes(live)) return live;
			const whole = keys() ? Object.assign({}, ...parts) : ([] as unknown[]).concat(...parts);
			chunksOf.set(whole, parts);
			if (!parts.every(isPure)) impure.add(whole);
			return whole;
		});
	}

	return (value, parent) => {
		const result = readPart(value, parent, 1, copy);
		limit = LONG;
		return result;
	};
}

/** True if a container with these items or keys is to be tracked as a large value. */
export const isLong = (entries: unknown[], limit = LONG_AT_FIRST): boolean =>
	entries.length > limit && canAccelerate();

let verdict: boolean | undefined;

/**
 * Large values rely on more than Svelte documents. So once on a page, this runs that code on a sample,
 * and says whether it noticed every kind of edit.
 */
function canAccelerate(): boolean {
	if (verdict !== undefined) return verdict;
	try {
		verdict = untrack(followsSample);
	} catch {
		verdict = false;
	}
	if (DEV && !verdict) {
		warnOnce(
			'This version of Svelte does not behave as the tracking of large values assumes. They are ' +
				'tracked as small ones are, which is slower and loses nothing.'
		);
	}
	return verdict;
}

function followsSample(): boolean {
	const rules = {
		alters: true,
		identify: idOf,
		isPlain: () => true,
		makeLazy: (part: unknown) => (isArray(part) ? new Lazy() : undefined)
	};
	const sample = Array.from({ length: 5 }, () => ({ n: 0 }));
	const read = createLargeReader(undefined, readValue, (entries) => entries.length > 1);
	const live = adopt(sample, read, rules) as typeof sample & Container;
	const text = memo(() => JSON.stringify(read(live, read)));
	const n = memo(() => live[0].n);
	text();
	updateEntries(live, sample as never, [...sample, ...sample] as never, rules);
	live[2] = { n: n() + 1 };
	Object.defineProperty(live, 3, { value: 1 });
	delete live[4];
	live.length--;
	live.length++;
	announceTouches();
	text();
	// By now the row has a derived of its own, and nothing else makes the list be read again.
	live[0].n++;
	return n() === 1 && text() === JSON.stringify(live);
}
