// The operations of a version apply to the migrated value of the version before. So the edits of a
// device with older code still arrive, and never replace those of newer code.
import { DEV } from 'esm-env';
import { checksum } from '../runtime/base/checksum.js';
import { PersistError, toError } from '../runtime/base/errors.js';
import { capture, dataOf } from '../runtime/core/codec.js';
import type { StoreContext } from '../runtime/core/store.js';
import { takeResult } from '../runtime/features/app-results.js';
import { idOf, same, type Identify } from '../runtime/value/compare.js';
import { isArray, isContainer } from '../runtime/value/shape.js';
import { warnOfIndexIds } from './mistakes.js';
import { nameEntries } from './names.js';
import { NOTE, type Instruction, type Operation } from './operation.js';
import type { Replica } from './replica.js';
import { graft, Node, plainPart, type Part } from './tree.js';

type Context = Pick<StoreContext, 'key' | 'options' | 'codec' | 'initial' | 'settings'>;

/** The root of the current version. */
export interface Root {
	node: Node;
	part: Part;
	/** Nothing in the document says what the operations start from, so this device's `initial` has. */
	lacksInitial: boolean;
}

export const initialsOf = ({ operations }: Node): Operation[] =>
	operations.filter(({ kind }) => kind === 'initial');

/** The note of an older version's `initial`, which a reset leaves for the devices that have that version. */
const START = 'start';
/** The note of what a step has made: `[version, checksum of its input, checksum of its result's names]`. */
const STEP = 'step';

type Proof = [version: number, input: number, names: number];

const note = (kind: string, value: unknown): Instruction => ({
	kind: 'set',
	path: [NOTE, kind],
	position: 'a0',
	value
});

const notesOf = ({ notes }: Replica, kind: string): Operation[] =>
	[...notes].filter(({ path }) => path[1] === kind);

/** Operations find their parts by these names. */
function checksumOfNames(value: unknown, identify: Identify, sum?: number): number | undefined {
	if (!isContainer(value)) return sum;
	for (const [name, part] of nameEntries(value, identify))
		sum = checksumOfNames(part, identify, checksum(name, sum));
	return sum;
}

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
	readonly #context: Context;
	readonly #steps = new Map<number, (value: unknown) => [unknown, Proof]>();
	/** Those of the steps that the last `resolve` has run. */
	#proofs: Proof[] = [];
	readonly #bases = new Map<number, (value: unknown) => Part>();

	constructor(context: Context) {
		this.#context = context;
		this.current = context.options.version ?? 0;
		this.identify = context.settings.rules?.identify ?? idOf;
		const toData = lastResult((initial) => {
			const payload = capture(context.codec, initial);
			return payload instanceof Error ? undefined : dataOf(context.codec, payload);
		});
		this.initial = () => toData(context.initial);
	}

	refuseNewer({ trees, faults }: Replica): void {
		const newer = [...trees.keys()].find((version) => version > this.current);
		if (newer) throw new PersistError('newer_version', '', newer);
		for (const fault of faults) if (fault.code === 'newer_version') throw fault;
	}

	/** The document's data in the current version. It throws if that is malformed or newer. */
	read(replica: Replica): unknown {
		const [fault] = replica.faults;
		this.refuseNewer(replica);
		if (fault) throw fault;
		return this.resolve(replica).part.value;
	}

	resolve(replica: Replica): Root {
		const { trees } = replica;
		let value: unknown;
		let at = 0;
		const migrateTo = (version: number): void => {
			while (value !== undefined && at < version) value = this.#migrate(++at, value);
			at = version;
		};
		this.#proofs = [];
		const older = [...trees.keys()]
			.filter((version) => version < this.current)
			.sort((a, b) => a - b);
		if (older.length && !initialsOf(trees.get(older[0])!).length) {
			const starts = notesOf(replica, START).filter(({ version }) => version <= older[0]);
			const [start] = starts.sort((a, b) => b.version - a.version || (a.text < b.text ? -1 : 1));
			value = start?.value;
			at = start?.version ?? 0;
		}
		for (const version of older) {
			const node = trees.get(version)!;
			migrateTo(version);
			value = this.#apply(version, node, this.#baseOf(node, value)).value;
		}
		migrateTo(this.current);
		this.#checkProofs(replica);

		const node = trees.get(this.current) ?? new Node();
		const base = this.#baseOf(node, value);
		const lacksInitial = base === undefined;
		const part = this.#apply(this.current, node, lacksInitial ? this.initial() : base);
		return { node, part, lacksInitial };
	}

	/** The notes that a write has to add, and those that it replaces. It must follow `resolve`. */
	renewProofs(replica: Replica): { added: Instruction[]; obsolete: Operation[] } {
		const noted = notesOf(replica, STEP);
		const isNoted = (proof: Proof): boolean => noted.some(({ value }) => same(value, proof));
		return {
			added: this.#proofs.filter((proof) => !isNoted(proof)).map((proof) => note(STEP, proof)),
			obsolete: noted.filter(({ value }) => !this.#proofs.some((proof) => same(value, proof)))
		};
	}

	/** What a reset has to leave, by version: a row that an older device adds needs its list. */
	startsToKeep(replica: Replica): Map<number, Instruction> {
		const initials = [...replica.trees.values()].flatMap((node) => initialsOf(node).slice(0, 1));
		const older = [...notesOf(replica, START), ...initials].filter(
			({ version }) => version < this.current
		);
		return new Map(older.map(({ version, value }) => [version, note(START, value)]));
	}

	/** A step that asks the clock can give the same result twice in a row, and another tomorrow. */
	#checkProofs(replica: Replica): void {
		const noted = this.#proofs.length
			? notesOf(replica, STEP)
					.map(({ value }) => value)
					.filter(isArray)
			: [];
		for (const [version, input, names] of this.#proofs) {
			if (noted.some((each) => each[0] === version && each[1] === input && each[2] !== names)) {
				throw toError('migration_failed', '', Error(unsteady(version)));
			}
		}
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
		const [result, proof] = this.#steps.get(version)!(value);
		this.#proofs.push(proof);
		return result;
	}

	/** Every device runs it, so a step that makes up ids would leave later edits without their rows. */
	#runStep(version: number, text: string): [unknown, Proof] {
		const { options, codec } = this.#context;
		const step = options.migrate?.[version];
		const run = (): string =>
			JSON.stringify(takeResult(step?.(JSON.parse(text)), `migrate[${version}]`));
		try {
			const printed = run();
			if (printed !== run()) throw Error(unsteady(version));
			const result = codec.parse(printed);
			if (DEV) warnOfIndexIds(this.#context.key, version, JSON.parse(text), result);
			// A step that was corrected may give another result.
			const input = checksum(text, checksum(`${step}`));
			return [result, [version, input, checksumOfNames(result, this.identify) ?? 0]];
		} catch (error) {
			throw toError('migration_failed', '', error);
		}
	}
}

const unsteady = (version: number): string =>
	`migrate[${version}] must give the same result each time, since every device runs it`;
