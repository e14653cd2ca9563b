import { untrack } from 'svelte';
import { define, isArray, isContainer, isObject, type Container } from '../../value/shape.js';
import { CHUNK } from '../../value/size.js';
import { isPlainLeaf, MAX_DEPTH, type Snapshot } from '../../value/snapshot.js';
import { isState } from '../proxy.svelte.js';
import { memo } from './memo.svelte.js';
import { madeOf, type Made } from './ownership.js';
import { listKeys } from './untouched.svelte.js';

type Key = string | number;

/** The snapshots of some entries of one container. */
interface Entries {
	values: unknown[];
	plain: boolean;
	/** A getter has thrown. The serializer will meet it again, and that is reported. */
	failed?: boolean;
}

/** The containers whose snapshots are being taken right now, each inside the one before. */
const open: object[] = [];

/**
 * The objects at one depth of a variable. An object keeps its node when it moves, or when its list is
 * replaced. A node only reads nodes of the next depth, so the deriveds can form no cycle.
 */
export class Level {
	readonly #nodes = new WeakMap<object, Node>();
	readonly #depth: number;
	#next: Level | undefined;

	constructor(depth = 1) {
		this.#depth = depth;
	}

	/** Takes the snapshot of an object, and subscribes to it. What it cannot follow stays as it is. */
	snapshot(live: object, parent: object, key: Key | undefined): Snapshot {
		let node = this.#nodes.get(live);
		const made = node ? node.made : madeOf(live);
		const place = made?.place;
		if (place && (place.parent !== parent || (typeof key === 'string' && place.key !== key))) {
			made.place = undefined;
		}

		if (!node) {
			const followable = this.#depth <= MAX_DEPTH && isContainer(live) && (made || isState(live));
			if (!followable || open.includes(live)) return { value: live, plain: false };
			this.#next ??= new Level(this.#depth + 1);
			this.#nodes.set(live, (node = new Node(live, made, this.#next)));
		}
		return node.read();
	}
}

/** One live container, with a derived for its snapshot. */
class Node {
	readonly made: Made | undefined;
	readonly read = memo(() => this.#take());
	readonly #live: Container;
	readonly #below: Level;
	/** The last snapshot, which is used again if nothing in it has changed. */
	#last: Snapshot | undefined;
	/** Only for a large container: deriveds for its keys, and one for each full chunk of entries. */
	#keys: (() => string[]) | undefined;
	#keySet: (() => Set<string>) | undefined;
	#chunks: (() => Entries)[] | undefined;

	constructor(live: Container, made: Made | undefined, below: Level) {
		this.made = made;
		this.#live = live;
		this.#below = below;
	}

	#take(): Snapshot {
		const live = this.#live;
		this.made?.untouched?.subscribe();
		open.push(live);
		const next = isArray(live) ? this.#takeItems(live) : this.#takeFields(live);
		open.pop();
		const last = this.#last ?? { value: this.made?.origin, plain: true };
		const isSame = next.plain && last.plain && haveSameEntries(last.value, next.value);
		return (this.#last = isSame ? last : next);
	}

	#takeItems(live: unknown[]): Snapshot {
		if ('toJSON' in live) return { value: live, plain: false };
		const { length } = live;
		let untouched = this.made?.untouched;
		if (untouched?.isSpent) untouched = this.made!.untouched = this.#chunks = undefined;
		const items = untouched ? (untouched.target as unknown as unknown[]).slice(0, length) : [];
		const keyAt = (n: number): Key => (untouched ? untouched.keys[n] : n);
		let plain = untouched?.plain ?? true;

		this.#readEntries(untouched?.keys.length ?? length, keyAt, (entries, from) => {
			plain &&= entries.plain;
			const { values } = entries;
			for (let n = 0; n < values.length; n++) {
				const at = keyAt(from + n) as number;
				if (at >= length || at < 0) continue;
				items[at] = values[n];
				// JSON would write `null`.
				if (values[n] === undefined) plain = false;
			}
		});
		if (items.length < length) items.length = length;
		return { value: items, plain };
	}

	#takeFields(live: Container): Snapshot {
		const keys = this.#keys?.() ?? this.#listKeys();
		// What an object stores through `toJSON` is for the serializer to find out.
		if (keys.includes('toJSON')) return { value: live, plain: false };
		const untouched = this.made?.untouched;
		if (untouched || keys.length >= CHUNK) this.#keys ??= memo(() => this.#listKeys());
		if (untouched) this.#keySet ??= memo(() => new Set(this.#keys!()));
		const keyAt = (n: number): string => (untouched?.keys ?? this.#keys?.() ?? keys)[n] as string;
		const fields: Container = {};
		let plain = untouched?.plain ?? true;

		if (untouched) {
			for (const key of keys)
				put(fields, key, untouched.isTouched(key) ? null : untouched.target[key]);
		}
		let failed = false;
		this.#readEntries((untouched?.keys ?? keys).length, keyAt, (entries, from) => {
			plain &&= entries.plain;
			failed ||= !!entries.failed;
			entries.values.forEach((value, n) => {
				const key = untouched ? keyAt(from + n) : keys[from + n];
				if (!untouched || Object.hasOwn(fields, key)) put(fields, key, value);
			});
		});
		return failed ? { value: live, plain: false } : { value: fields, plain };
	}

	/** Unlike `Object.keys`, this does not subscribe to every field. */
	#listKeys(): string[] {
		const keys = listKeys(this.#live);
		// What was made from JSON has no hidden keys, and `$state` takes none.
		if (this.made?.origin) return keys.filter((key) => typeof key === 'string');
		const described = this.made?.target ?? this.#live;
		const isListed = (key: PropertyKey): key is string =>
			typeof key === 'string' &&
			Object.getOwnPropertyDescriptor(described, key)?.enumerable !== false;
		return untrack(() => keys.filter(isListed));
	}

	/** Reads `count` entries, each full chunk of them through a derived of its own. */
	#readEntries(
		count: number,
		keyAt: (n: number) => Key,
		use: (entries: Entries, from: number) => void
	): void {
		let from = 0;
		for (; from + CHUNK <= count; from += CHUNK) {
			const start = from;
			const chunk = ((this.#chunks ??= [])[from / CHUNK] ??= memo(() =>
				this.#readRange(start, start + CHUNK, keyAt)
			));
			use(chunk(), from);
		}
		use(this.#readRange(from, count, keyAt), from);
	}

	#readRange(from: number, to: number, keyAt: (n: number) => Key): Entries {
		const live = this.#live;
		const entries: Entries = { values: [], plain: true };
		const own = this.#keySet && untrack(this.#keySet);
		for (let n = from; n < to; n++) {
			const key = keyAt(n);
			let value: unknown;
			try {
				// The app has also reached for keys that are absent or inherited. One may still be added.
				if (own?.has(key as string) === false) this.#keys!();
				else value = live[key];
			} catch {
				entries.failed = true;
			}
			if (isObject(value)) {
				const snapshot = this.#below.snapshot(value, live, key);
				entries.values.push(snapshot.value);
				entries.plain &&= snapshot.plain;
			} else {
				entries.values.push(value);
				entries.plain &&= isPlainLeaf(value);
			}
		}
		return entries;
	}
}

function put(fields: Container, key: string, value: unknown): void {
	if (key === '__proto__') define(fields, key, value);
	else fields[key] = value;
}

function haveSameEntries(a: unknown, b: unknown): boolean {
	if (!a) return false;
	if (isArray(b)) {
		const list = a as unknown[];
		if (list.length !== b.length) return false;
		for (let at = 0; at < b.length; at++) if (b[at] !== list[at]) return false;
		return true;
	}
	const [old, next] = [a, b] as Container[];
	const oldKeys = Object.keys(old);
	const keys = Object.keys(next);
	return (
		oldKeys.length === keys.length &&
		keys.every((key, at) => key === oldKeys[at] && Object.is(next[key], old[key]))
	);
}
