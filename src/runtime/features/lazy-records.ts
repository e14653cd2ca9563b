// Lazy tracking beyond long lists: for long objects, and for values that arrive after the declaration.
import type { Step } from '../core/variable.js';
import { isLong } from '../tracking/large-reader.js';
import { Lazy } from '../tracking/lazy.js';
import { isArray, isPlainData, type Container } from '../value/shape.js';

class LazyRecord extends Lazy {
	/** The chunk that each key was last read in. */
	readonly #chunks = new Map<string | number, number>();
	#isListing = false;

	/** `Reflect.ownKeys` asks for each key's descriptor, which here is no touch. */
	override listKeys(live: Container): (string | symbol)[] {
		this.#isListing = true;
		const keys = Reflect.ownKeys(live);
		this.#isListing = false;
		return keys;
	}

	override isUntouched(key: string | number, chunk?: number): boolean {
		if (chunk !== undefined) this.#chunks.set(key, chunk);
		return super.isUntouched(key);
	}

	override announce(key: string | number): void {
		super.announce(key, this.#chunks.get(key) ?? -1);
	}

	protected override touch(key: string): void {
		if (this.#isListing || this.touched.has(key)) return;
		this.touched.add(key);
		this.announce(key);
	}
}

const isLongData = (value: Container): boolean =>
	isLong(isArray(value) ? value : Object.keys(value)) && isPlainData(value);

function fill(this: Lazy, target: Container, value: Container): boolean {
	if (!this.isWaiting || !isLongData(value)) return false;
	// What it has held so far is state.
	for (const key of Object.keys(target)) this.has(target, key);
	this.isWaiting = false;
	return true;
}

/** While the value is loading, its root and its empty containers stand ready for a long one. */
export function createLazy(
	value: Container,
	isRoot: boolean,
	isLoading?: boolean
): Lazy | undefined {
	const isWaiting = !isLongData(value);
	if (isWaiting && !(isLoading && (isRoot || !Object.keys(value).length))) return;
	return Object.assign(isArray(value) ? new Lazy() : new LazyRecord(), {
		isWaiting,
		fill
	});
}

/** For an `initial` that may be or hold a record, and for a value that may load late. */
export const lazyRecords: Step = () => ({ createLazy, isPlain: isPlainData });
