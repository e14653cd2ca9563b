// Follows the `Y.Array` of one key, and keeps its operations as a tree for each version.
import type * as Y from 'yjs';
import { PersistError } from '../runtime/base/errors.js';
import { NOTE, parseOperation, type Operation } from './operation.js';
import { createRouter, keyOfPath, type Link } from './routes.js';
import { Node } from './tree.js';

/** The origin of our transactions. */
export const ORIGIN = 'svelte-persist-rune';

export const arrayOf = (doc: Y.Doc, key: string): Y.Array<unknown> =>
	doc.getArray(`${ORIGIN}:${key}`);

export const backupArrayOf = (doc: Y.Doc, key: string): Y.Array<unknown> =>
	doc.getArray(`${ORIGIN}-backups:${key}`);

type Parsed = Operation | PersistError;

/** For each array, how many transactions have changed it. */
const counters = new WeakMap<Y.Array<unknown>, { count: number }>();

function counterOf(array: Y.Array<unknown>): { count: number } {
	if (!counters.has(array)) {
		const counter = { count: 0 };
		array.observe(() => counter.count++);
		counters.set(array, counter);
	}
	return counters.get(array)!;
}

/** Where those parts are in the list, as `[start, count]`, if the caller takes out each before the next. */
function* runsOf<T>(parts: Set<T>, list: T[]): Generator<[number, number]> {
	// The usual edit replaces one operation, and a search for that is quicker.
	if (parts.size < 8) {
		for (const part of parts) yield [list.lastIndexOf(part), 1];
		return;
	}
	for (let end = list.length; end > 0; end--) {
		let start = end;
		while (start > 0 && parts.has(list[start - 1])) start--;
		if (start < end) yield [start, end - start];
		end = Math.min(end, start + 1);
	}
}

/** It looks at the array when it is asked to, and so the document holds nothing of it. */
export class Replica {
	/** Counts the changes that `refresh` has found. */
	revision = 0;
	readonly trees = new Map<number, Node>();
	readonly notes = new Set<Operation>();
	readonly links = new Set<Link>();
	/** The items that are no operations. */
	readonly faults = new Set<PersistError>();
	readonly #array: Y.Array<unknown>;
	#items: unknown[] = [];
	#parsed: Parsed[] = [];
	readonly #present = new Set<unknown>();
	/** By version. */
	readonly #routers = new Map<number, ReturnType<typeof createRouter>>();
	#haveLinksChanged = false;
	#seenAt?: number;

	constructor(array: Y.Array<unknown>) {
		this.#array = array;
	}

	get isEmpty(): boolean {
		return !this.trees.size && !this.faults.size;
	}

	/** Takes in what has changed, and returns how many items have come and gone. */
	refresh(isGone?: boolean): number {
		const { count } = counterOf(this.#array);
		// Within a transaction of the app, observers have not run yet.
		const isSeen = count === this.#seenAt && !this.#array.doc?._transactionCleanups.length;
		if (isSeen && !isGone) return 0;
		this.#seenAt = count;
		const items = isGone ? [] : this.#array.toArray();
		const old = this.#items;
		const parsed: Parsed[] = [];
		let changes = 0;
		let from = 0;
		// Items are only ever inserted and deleted, so one that is known skips those that have gone.
		for (const item of items) {
			if (!Object.is(old[from], item) && this.#present.has(item)) {
				for (; from < old.length && !Object.is(old[from], item); from++, changes++)
					this.#delete(from);
			}
			if (from < old.length && Object.is(old[from], item)) parsed.push(this.#parsed[from++]);
			else {
				parsed.push(this.#add(item));
				changes++;
			}
		}
		for (; from < old.length; from++, changes++) this.#delete(from);
		this.#items = items;
		this.#parsed = parsed;
		if (this.#haveLinksChanged) this.#reroute();
		if (changes) this.revision++;
		return changes;
	}

	/** Deletes those items and adds these, in one transaction. It must follow `refresh`. */
	replace(obsolete: Set<Parsed>, texts: string[]): void {
		const counter = counterOf(this.#array);
		const expected = counter.count + 1;
		this.#array.doc!.transact(() => {
			for (const [start, count] of runsOf(obsolete, this.#parsed)) {
				this.#array.delete(start, count);
				for (let at = start; at < start + count; at++) this.#delete(at);
				this.#items.splice(start, count);
				this.#parsed.splice(start, count);
			}
			if (texts.length) this.#array.push(texts);
			for (const text of texts) {
				this.#items.push(text);
				this.#parsed.push(this.#add(text));
			}
			if (this.#haveLinksChanged) this.#reroute();
			this.revision++;
		}, ORIGIN);
		// Unless an observer has answered with a change of its own, there is nothing to look for.
		if (counter.count === expected) this.#seenAt = expected;
	}

	/** Deletes all items, and adds these. */
	replaceAll(texts: string[]): void {
		this.replace(new Set(this.#parsed), texts);
	}

	/** The items that are no operations, as the array has them. */
	malformed(): unknown[] {
		return this.faults.size
			? this.#items.filter((_, at) => this.#parsed[at] instanceof PersistError)
			: [];
	}

	#add(item: unknown): Parsed {
		const parsed = parseOperation(item);
		this.#present.add(item);
		if (parsed instanceof PersistError) this.faults.add(parsed);
		else if (parsed.path[0] === NOTE) this.notes.add(parsed);
		else {
			if (parsed.origins) {
				this.links.add(parsed as Link);
				this.#haveLinksChanged = true;
			}
			parsed.place = this.#routers.get(parsed.version)?.(parsed) ?? parsed.path;
			if (!this.trees.has(parsed.version)) this.trees.set(parsed.version, new Node());
			this.trees.get(parsed.version)!.add(parsed);
		}
		return parsed;
	}

	#delete(at: number): void {
		const parsed = this.#parsed[at];
		this.#present.delete(this.#items[at]);
		if (parsed instanceof PersistError) return void this.faults.delete(parsed);
		if (this.notes.delete(parsed)) return;
		if (this.links.delete(parsed as Link)) this.#haveLinksChanged = true;
		const tree = this.trees.get(parsed.version)!;
		tree.delete(parsed);
		if (tree.isEmpty) this.trees.delete(parsed.version);
	}

	#reroute(): void {
		this.#haveLinksChanged = false;
		this.#routers.clear();
		this.trees.forEach((tree, version) => {
			const route = createRouter([...this.links].filter((link) => link.version === version));
			this.#routers.set(version, route);
			for (const operation of this.#parsed) {
				if (operation instanceof PersistError || operation.version !== version) continue;
				const place = route(operation);
				if (place === operation.place || keyOfPath(place) === keyOfPath(operation.place)) continue;
				tree.delete(operation);
				operation.place = place;
				tree.add(operation);
			}
		});
	}
}
