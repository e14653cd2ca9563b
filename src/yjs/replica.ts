// Follows the `Y.Array` of one key, and keeps its operations as a tree for each version.
import type * as Y from 'yjs';
import { PersistError } from '../runtime/base/errors.js';
import { parseOperation, type Operation } from './operation.js';
import { Node } from './tree.js';

/** The origin of our transactions. */
export const ORIGIN = 'svelte-persist-rune';

export const arrayOf = (doc: Y.Doc, key: string): Y.Array<unknown> =>
	doc.getArray(`${ORIGIN}:${key}`);

export const backupArrayOf = (doc: Y.Doc, key: string): Y.Array<unknown> =>
	doc.getArray(`${ORIGIN}-backups:${key}`);

type Parsed = Operation | PersistError;

/** It looks at the array when it is asked to, and so the document holds nothing of it. */
export class Replica {
	/** Counts the changes that `refresh` has found. */
	revision = 0;
	readonly trees = new Map<number, Node>();
	/** The items that are no operations. */
	readonly faults = new Set<PersistError>();
	readonly #array: Y.Array<unknown>;
	#items: unknown[] = [];
	#parsed: Parsed[] = [];
	readonly #present = new Set<unknown>();

	constructor(array: Y.Array<unknown>) {
		this.#array = array;
	}

	get isEmpty(): boolean {
		return !this.#items.length;
	}

	/** Takes in what has changed, and returns how many items have come and gone. */
	refresh(items = this.#array.toArray()): number {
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
		if (changes) this.revision++;
		return changes;
	}

	/** Deletes the items for which `isObsolete` is true, and returns them. It must follow `refresh`. */
	deleteWhere(isObsolete: (parsed: Parsed) => boolean): unknown[] {
		const deleted: unknown[] = [];
		for (let end = this.#parsed.length; end > 0; end--) {
			let start = end;
			while (start > 0 && isObsolete(this.#parsed[start - 1])) deleted.push(this.#items[--start]);
			if (start === end) continue;
			this.#array.delete(start, end - start);
			end = start + 1;
		}
		return deleted;
	}

	push(texts: string[]): void {
		if (texts.length) this.#array.push(texts);
	}

	#add(item: unknown): Parsed {
		const parsed = parseOperation(item);
		this.#present.add(item);
		if (parsed instanceof PersistError) this.faults.add(parsed);
		else {
			if (!this.trees.has(parsed.version)) this.trees.set(parsed.version, new Node());
			this.trees.get(parsed.version)!.add(parsed);
		}
		return parsed;
	}

	#delete(at: number): void {
		const parsed = this.#parsed[at];
		this.#present.delete(this.#items[at]);
		if (parsed instanceof PersistError) return void this.faults.delete(parsed);
		const tree = this.trees.get(parsed.version)!;
		tree.delete(parsed);
		if (tree.isEmpty) this.trees.delete(parsed.version);
	}
}
