import { HELD } from '../runtime/core/mapping.js';
import { isArray, isCollection, isContainer, isObject } from '../runtime/value/shape.js';
import { isPlainLeaf } from '../runtime/value/shape.js';
import { count, h, patch, type Act } from './dom.js';
import type { Path } from './edits.js';
import { glance } from './facts.js';

/** How many entries of an object are shown at a time. */
const PAGE = 100;

function entriesOf(
	value: object,
	limit: number
): { entries: [string | number, unknown][]; total: number } {
	if (isArray(value)) return { entries: [...value.slice(0, limit).entries()], total: value.length };
	if (isCollection(value)) {
		const pairs = [...value.entries()].slice(0, limit);
		return {
			entries: pairs.map(([key, part], at) => [value instanceof Map ? glance(key) : at, part]),
			total: value.size
		};
	}
	const keys = Object.keys(value);
	return {
		entries: keys.slice(0, limit).map((key) => [key, (value as never)[key]]),
		total: keys.length
	};
}

const hasEntries = (value: unknown): value is object =>
	isObject(value) &&
	!ArrayBuffer.isView(value) &&
	!(HELD in value) &&
	entriesOf(value, 0).total > 0;

/** A value as a tree. Only what is open is drawn, a page at a time, and it stays open across changes. */
export class Tree {
	readonly element = h('div', { id: 'tree', className: 'tree' });
	/** For each open path, how many entries are shown. */
	readonly #open = new Map<string, number>([['[]', PAGE]]);
	readonly #set: (path: Path, part: unknown) => void;
	readonly #act: Act;
	#value: unknown;

	constructor(set: (path: Path, part: unknown) => void, act: Act) {
		this.#set = set;
		this.#act = act;
	}

	show(value: unknown): void {
		this.#value = value;
		patch(this.element, this.#node('value', value, [], true));
	}

	#node(name: string | number, value: unknown, path: Path, isEditable: boolean): HTMLElement {
		const id = JSON.stringify(path);
		const label = h('span', { className: 'name' }, `${name}`);
		if (!hasEntries(value))
			return h('div', { className: 'leaf' }, label, this.#leaf(value, path, isEditable));

		const limit = this.#open.get(id);
		const redraw =
			(shown?: number) =>
			(event: Event): void => {
				event.preventDefault();
				if (shown) this.#open.set(id, shown);
				else this.#open.delete(id);
				this.show(this.#value);
			};
		const summary = h(
			'summary',
			{ id, onclick: redraw(limit ? undefined : PAGE) },
			label,
			h('span', { className: 'soft' }, glance(value))
		);
		if (!limit) return h('details', {}, summary);

		const { entries, total } = entriesOf(value, limit);
		const nodes = entries.map(([key, part]) =>
			this.#node(key, part, [...path, key], isEditable && isContainer(value))
		);
		const more =
			total > limit &&
			h(
				'button',
				{ id: `more${id}`, onclick: redraw(limit + PAGE) },
				`Show more of ${count(total)}`
			);
		return h('details', { open: true }, summary, h('div', { className: 'branch' }, ...nodes, more));
	}

	#leaf(value: unknown, path: Path, isEditable: boolean): HTMLElement {
		const isShort = typeof value !== 'string' || value.length <= 2000;
		const isJson =
			(isPlainLeaf(value) && value !== undefined && isShort) ||
			(isContainer(value) && !(HELD in value));
		if (!isEditable || !isJson) return h('span', {}, glance(value));
		return h('input', {
			id: JSON.stringify(path),
			className: typeof value,
			defaultValue: JSON.stringify(value),
			ariaLabel: ['value', ...path].join('.'),
			spellcheck: false,
			onchange: this.#act(({ target }) => {
				const input = target as HTMLInputElement;
				const part = parseLeaf(input.value, value);
				input.defaultValue = input.value;
				this.#set(path, part);
			})
		});
	}
}

/** In place of a string, the quotes can be left out. */
function parseLeaf(text: string, old: unknown): unknown {
	try {
		return JSON.parse(text);
	} catch (error) {
		if (typeof old === 'string') return text;
		throw error;
	}
}
