import type { Mapping } from '../core/mapping.js';
import type { Projection, Step } from '../core/variable.js';
import { idOf, pair, same, type Identify } from '../value/compare.js';
import { copy } from '../value/instances.js';
import { isArray, isObject, isRecord, own } from '../value/shape.js';

/** The rest of each path that is still being followed. */
type Paths = string[][];

class PathProjection implements Projection {
	readonly #steps: { paths: Paths; picking: boolean }[] = [];
	readonly #identify: Identify;
	readonly #mapping?: Mapping;

	constructor(
		pick: readonly string[] | undefined,
		omit: typeof pick,
		identify: Identify,
		mapping?: Mapping
	) {
		const split = (paths: readonly string[]): Paths => paths.map((path) => path.split('.'));
		if (pick) this.#steps.push({ paths: split(pick), picking: true });
		if (omit) this.#steps.push({ paths: split(omit), picking: false });
		this.#identify = identify;
		this.#mapping = mapping;
	}

	hasOmitted(stored: unknown): boolean {
		return !same(this.overlay(stored), stored);
	}

	complete(stored: unknown, initial: unknown): unknown {
		return this.overlay(stored, copy(initial));
	}

	overlay(stored: unknown, local?: unknown): unknown {
		return this.#steps.reduce(
			(value, { paths, picking }) => this.#blend(value, local, paths, picking),
			stored
		);
	}

	#blend(stored: unknown, local: unknown, paths: Paths, picking: boolean): unknown {
		if (!paths.length) return picking ? local : stored;
		if (paths.some((path) => !path.length)) return picking ? stored : local;

		if (isArray(stored)) {
			const selected = isArray(local) ? this.#blend(local, undefined, paths, picking) : [];
			const sources = pair(selected as unknown[], stored, this.#identify);
			return stored.map((item, at) => {
				// A path passes through a list to each item, unless it names one, or all with `*`.
				const below = paths.map((path) => (leadsTo(path, `${at}`) ? path.slice(1) : path));
				return this.#blend(item, own(local, sources[at] ?? -1), below, picking);
			});
		}

		if (isRecord(stored) && !this.#mapping?.isWhole(stored)) {
			const keys = new Set([...Object.keys(stored), ...Object.keys(isRecord(local) ? local : {})]);
			const fields = [...keys].map((key) => {
				if (key === this.#mapping?.tag) return [key, own(stored, key)];
				const below = paths.filter((path) => leadsTo(path, key));
				const rest = below.map((path) => path.slice(1));
				return [key, this.#blend(own(stored, key), own(local, key), rest, picking)];
			});
			return Object.fromEntries(fields.filter(([, part]) => part !== undefined));
		}

		// Passing it on would store what was meant to be left out.
		if (isObject(stored)) throw Error(`path "${paths[0].join('.')}" is not in a plain object`);
		// An object that was removed elsewhere takes its unstored fields with it.
		return stored;
	}
}

const leadsTo = (path: string[], key: string): boolean => path[0] === key || path[0] === '*';

/** For `pick` and `omit`. */
export const paths: Step = ({ options: { pick, omit }, rules, mapping }) =>
	(pick ?? omit) && {
		projection: new PathProjection(pick, omit, rules?.identify ?? idOf, mapping)
	};
