import { assignKept } from '../addons/kept-values.js';
import type { Text } from '../runtime/base/options.js';
import { present } from '../runtime/base/storage.js';
import { seal, textOf } from '../runtime/core/codec.js';
import { isEnabled } from '../runtime/core/entry.js';
import { reset } from '../runtime/features/controls.js';
import { block, fill, h, patch, type Act } from './dom.js';
import { applyText, listBackups, readAt, restoreBackup, setPart } from './edits.js';
import { describeChange, glance, titleOf } from './facts.js';
import { Tree } from './tree.js';
import type { Point, Watched } from './watchlist.js';

const VIEWS = ['Value', 'Stored text', 'Timeline', 'Backups'] as const;
type View = (typeof VIEWS)[number];

/** A longer text would make a text area slow. The tree edits a value of any size. */
const LONGEST_EDIT = 200_000;

const note = (text: string): HTMLElement => h('p', { className: 'soft' }, text);

/** The right side of the panel: one variable, in one of its views. */
export class Detail {
	readonly element: HTMLElement;
	readonly watched: Watched;
	readonly #act: Act;
	readonly #head = h('div', { className: 'head' });
	readonly #body = h('div', { className: 'body' });
	readonly #tree: Tree;
	readonly #changes = new WeakMap<Point, string>();
	#view: View = 'Value';
	#editor: HTMLElement | undefined;
	/** Counts draws, so that a slow read cannot replace a later view. */
	#draws = 0;

	constructor(watched: Watched, act: Act) {
		this.watched = watched;
		this.#act = act;
		this.#tree = new Tree((path, part) => setPart(watched.variable, path, part), act);
		this.element = h(
			'section',
			{ className: 'detail', ariaLabel: 'Selected variable' },
			this.#head,
			this.#body
		);
	}

	async draw(): Promise<void> {
		const { variable } = this.watched;
		const { error } = variable.entry;
		const tab = (view: View): HTMLElement =>
			this.#button(view, () => this.#choose(view), {
				className: 'tab',
				ariaPressed: `${view === this.#view}`
			});
		patch(
			this.#head,
			h(
				'nav',
				{ ariaLabel: 'Views' },
				...VIEWS.map(tab),
				h('span', { className: 'gap' }),
				this.#button('Edit as text', () => this.#openEditor()),
				this.#button('Reset', () => reset(variable.entry))
			),
			error && h('p', { className: 'error' }, error.message)
		);

		const draw = ++this.#draws;
		if (this.#editor || this.#view === 'Value') {
			const shown = this.#editor ?? this.#tree.element;
			if (shown.parentNode !== this.#body) fill(this.#body, shown);
			if (!this.#editor) this.#tree.show(variable.read().value);
			return;
		}
		const content = this.#view === 'Timeline' ? [this.#timeline()] : await this.#fromStorage();
		if (draw === this.#draws) patch(this.#body, ...content);
	}

	#choose(view: View): void {
		this.#view = view;
		this.#editor = undefined;
	}

	#button(
		label: string,
		task: () => unknown,
		properties?: Partial<HTMLButtonElement>
	): HTMLElement {
		return h('button', { id: label, onclick: this.#act(task), ...properties }, label);
	}

	#openEditor(): void {
		const { variable } = this.watched;
		const { holder, options } = variable.entry;
		const opened = holder.payload(true);
		const text = textOf(opened) ?? '';
		if (text.length > LONGEST_EDIT)
			throw Error('This value is too large for a text area. Edit it in the tree.');
		const area = h('textarea', { value: text, ariaLabel: 'Value as text', spellcheck: false });
		const close = (): void => {
			this.#editor = undefined;
			this.#head.querySelector('button')?.focus();
		};
		const apply = (): void => {
			const envelope = { payload: area.value, version: options.version ?? 0, changedAt: 0 };
			applyText(variable, seal(envelope), opened);
			close();
		};
		this.#view = 'Value';
		this.#editor = h(
			'div',
			{ id: 'editor', className: 'editor' },
			area,
			h(
				'div',
				{},
				this.#button('Apply', apply, { className: 'primary' }),
				this.#button('Cancel', close)
			)
		);
		fill(this.#body, this.#editor);
		area.focus();
	}

	#timeline(): HTMLElement {
		const { variable, timeline } = this.watched;
		const rows = timeline.map((point, at) => {
			const { value } = point.kept;
			if (!this.#changes.has(point)) {
				this.#changes.set(
					point,
					at ? describeChange(timeline[at - 1].kept.value, value) : glance(value)
				);
			}
			const time = point.at.toLocaleTimeString('en-GB');
			return h(
				'li',
				{},
				h('time', { className: 'soft' }, time),
				h(
					'span',
					{ className: point.origin === 'this tab' ? 'origin' : 'origin outside' },
					point.origin
				),
				h('code', {}, this.#changes.get(point)),
				at === timeline.length - 1
					? h('span', { className: 'soft now' }, 'now')
					: this.#button('Go back', () => assignKept(variable, point.kept), {
							id: `point${point.id}`,
							title: `Go back to ${time}`
						})
			);
		});
		return h('ol', { className: 'timeline', reversed: true }, ...rows.reverse());
	}

	async #fromStorage(): Promise<HTMLElement[]> {
		if (!isEnabled(this.watched.variable.entry))
			return [note('`enabled` gives false, so the storage is not read.')];
		try {
			return await (this.#view === 'Backups' ? this.#backups() : this.#storedText());
		} catch (error) {
			return [h('p', { className: 'error' }, `${error}`)];
		}
	}

	async #storedText(): Promise<HTMLElement[]> {
		const { location, store } = this.watched.variable.entry;
		const text = store.inspect ? present((await store.inspect()) as Text) : await readAt(location);
		if (text === undefined) return [note(`Nothing is stored under "${location.address}".`)];
		return [
			h('h3', {}, titleOf(location.address)),
			block(`${text}`),
			...this.#unwrapped(`${text}`)
		];
	}

	async #backups(): Promise<HTMLElement[]> {
		const { variable } = this.watched;
		const backups = await listBackups(variable);
		if (!backups.length)
			return [note('No backups. One is made before text that cannot be used is overwritten.')];
		return backups.flatMap(({ address, text }) => [
			h(
				'h3',
				{},
				address,
				this.#button('Restore', () => restoreBackup(variable, text), { id: `restore ${address}` })
			),
			block(text),
			...this.#unwrapped(text)
		]);
	}

	#unwrapped(text: string): HTMLElement[] {
		try {
			const bare = this.watched.variable.entry.location.unwrap?.(text) ?? text;
			return bare === text ? [] : [h('h3', {}, 'Decrypted or inflated'), block(bare)];
		} catch (error) {
			return [note(`The wrappers cannot open it: ${(error as Error).message}`)];
		}
	}
}
