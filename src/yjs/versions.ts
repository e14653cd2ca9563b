// The operations of a version apply to the migrated value of the version before. So the edits of a
// device with older code still arrive, and never replace those of newer code.
import { toError } from '../runtime/base/errors.js';
import { capture, dataOf } from '../runtime/core/codec.js';
import type { StoreContext } from '../runtime/core/store.js';
import { takeResult } from '../runtime/features/app-results.js';
import { idOf, type Identify } from '../runtime/value/compare.js';
import type { Operation } from './operation.js';
import { graft, Node, plainPart, type Part } from './tree.js';

/** The root of the current version. */
export interface Root {
	node: Node;
	part: Part;
	/** Nothing in the document says what the operations start from, so this device's `initial` has. */
	lacksInitial: boolean;
}

export const initialsOf = ({ operations }: Node): Operation[] =>
	operations.filter(({ kind }) => kind === 'initial');

/** Remembers one result. Parts that stay the same object are not worked through again. */
function lastResult<Given, Result>(compute: (given: Given) => Result): (given: Given) => Result {
	let last: { given: Given; result: Result } | undefined;
	return (given) => {
		if (!last || last.given !== given) last = { given, result: compute(given) };
		return last.result;
	};
}

export class Versions {
	readonly current: number;
	readonly identify: Identify;
	/** This device's `initial` as JSON data, if it can be stored. */
	readonly initial: () => unknown;
	readonly #context: StoreContext;
	readonly #steps = new Map<number, (value: unknown) => unknown>();
	readonly #bases = new Map<number, (value: unknown) => Part>();

	constructor(context: StoreContext) {
		this.#context = context;
		this.current = context.options.version ?? 0;
		this.identify = context.settings.rules?.identify ?? idOf;
		const toData = lastResult((initial) => {
			const payload = capture(context.codec, initial);
			return payload instanceof Error ? undefined : dataOf(context.codec, payload);
		});
		this.initial = () => toData(context.initial);
	}

	resolve(trees: Map<number, Node>): Root {
		let value: unknown;
		let at = 0;
		const migrateTo = (version: number): void => {
			while (value !== undefined && at < version) value = this.#migrate(++at, value);
			at = version;
		};
		const older = [...trees.keys()].filter((version) => version < this.current);
		for (const version of older.sort((a, b) => a - b)) {
			const node = trees.get(version)!;
			migrateTo(version);
			value = this.#apply(version, node, this.#baseOf(node, value)).value;
		}
		migrateTo(this.current);

		const node = trees.get(this.current) ?? new Node();
		const base = this.#baseOf(node, value);
		const lacksInitial = base === undefined;
		const part = this.#apply(this.current, node, lacksInitial ? this.initial() : base);
		return { node, part, lacksInitial };
	}

	#baseOf(node: Node, migrated: unknown): unknown {
		if (migrated !== undefined) return migrated;
		const [first, ...others] = initialsOf(node).map(({ value }) => value);
		return others.reduce((base, other) => graft(base, other, node, this.identify), first);
	}

	#apply(version: number, node: Node, base: unknown): Part {
		if (!this.#bases.has(version)) this.#bases.set(version, lastResult(plainPart));
		return node.resolve('', this.#bases.get(version)!(base), this.identify);
	}

	#migrate(version: number, value: unknown): unknown {
		if (!this.#steps.has(version)) {
			const step = lastResult((given) => this.#runStep(version, JSON.stringify(given)));
			this.#steps.set(version, step);
		}
		return this.#steps.get(version)!(value);
	}

	/** Every device runs it, so a step that makes up ids would leave later edits without their rows. */
	#runStep(version: number, text: string): unknown {
		const { options, codec } = this.#context;
		const name = `migrate[${version}]`;
		const run = (): string =>
			JSON.stringify(takeResult(options.migrate?.[version]?.(JSON.parse(text)), name));
		try {
			const result = run();
			if (result === run()) return codec.parse(result);
			throw Error(`${name} must give the same result each time, since every device runs it`);
		} catch (error) {
			throw toError('migration_failed', '', error);
		}
	}
}
