// A long list is tracked only where the app has touched it.
import { untrack } from 'svelte';
import { later } from '../core/lifetime.svelte.js';
import { isObject, type Container } from '../value/shape.js';
import { proxy } from './signals.svelte.js';

/** A list or an object with more entries than this is long. A value without one is small. */
export const LONG = 128;
/** The same, until the value first changes. Up to here, plain tracking renders it sooner. */
export const LONG_AT_FIRST = 256;
/** How many entries of a long container share a derived. */
export const CHUNK = 64;

/** The touches that readers have not been told of. */
const unannounced: [versions: symbol[], chunk: number][] = [];

/** A touch can come in the midst of rendering, where no state may change. So it is told here. */
export function announceTouches(): void {
	for (const [versions, chunk] of unannounced.splice(0))
		untrack(() => (versions[chunk] = Symbol()));
}

/**
 * The handler of a proxy that lies beneath a `$state` proxy. After each read, write, deletion and
 * definition, the language itself asks a proxy's target for that key's descriptor. So an entry that
 * was never asked for is still the plain data that the target holds, and needs no tracking.
 */
export class Lazy implements ProxyHandler<Container> {
	/** For each chunk, a mark that changes when an entry there is touched or put. */
	readonly versions: symbol[] = proxy([]);
	/** Makes the live value of an entry, when Svelte first reads it. */
	adopt!: (entry: unknown) => unknown;
	/** True while it only stands ready for a long value, and its entries are state as any others. */
	isWaiting?: boolean;
	/** Ends the waiting if `value` is long and plain, and says so. */
	fill?(target: Container, value: Container): boolean;
	/** Lists the keys without touching them. */
	listKeys?(live: Container): (string | symbol)[];
	/** The keys that were asked for, and so may be state. */
	protected readonly touched = new Set<string | number>();

	getOwnPropertyDescriptor(target: Container, key: string): PropertyDescriptor | undefined {
		this.has(target, key);
		return Reflect.getOwnPropertyDescriptor(target, key);
	}

	/** Before Svelte 5.63, this is all that a shorter `length` asks. */
	has(target: Container, key: string | symbol): boolean {
		if (typeof key === 'string') this.touch(key);
		return key in target;
	}

	get(target: Container, key: string, receiver: unknown): unknown {
		const entry: unknown = Object.getOwnPropertyDescriptor(target, key)?.value;
		return isObject(entry) ? this.adopt(entry) : Reflect.get(target, key, receiver);
	}

	/** @param _chunk Where a reader has met the key. */
	isUntouched(key: string | number, _chunk?: number): boolean {
		return !this.isWaiting && !this.touched.has(key);
	}

	announce(key: string | number, chunk = Math.floor(+key / CHUNK)): void {
		// A key such as `length` is in no chunk.
		if (!(chunk >= 0)) return;
		if (!unannounced.length) later(announceTouches);
		unannounced.push([this.versions, chunk]);
	}

	protected touch(key: string): void {
		const index = Number(key);
		if (this.touched.has(index)) return;
		this.touched.add(index);
		this.announce(index);
	}
}
