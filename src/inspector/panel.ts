import type { Variable } from '../runtime/core/variable.js';
import { Detail } from './detail.js';
import { count, fill, h, isBeingTyped, patch, type Act } from './dom.js';
import { sizeOf, statusOf, storageOf, titleOf } from './facts.js';
import { STYLES } from './styles.js';
import { exportAll, importAll } from './transfer.js';
import type { Watched, Watchlist } from './watchlist.js';

/** A change is drawn after this many milliseconds, together with those that follow it. */
const DELAY = 100;
/** The filter finds the others. */
const MOST_LISTED = 200;

/** The button in the corner of the page, and the panel that it opens. While closed, it draws nothing. */
export class Panel {
	readonly host = document.createElement('svelte-persist-inspector');
	readonly #watchlist: Watchlist;
	readonly #toggle: HTMLButtonElement;
	readonly #panel: HTMLElement;
	readonly #filter: HTMLInputElement;
	readonly #list = h('ul', { className: 'list', ariaLabel: 'Variables' });
	readonly #side = h('div', { className: 'side' });
	readonly #message = h('p', { className: 'message', role: 'status' });
	#detail: Detail | undefined;
	#timer: ReturnType<typeof setTimeout> | undefined;

	readonly #act: Act = (task) => async (event) => {
		try {
			const result = await task(event);
			this.#say(typeof result === 'string' ? result : '');
		} catch (error) {
			this.#say((error as Error).message, 'error');
		}
		this.#draw();
	};

	constructor(watchlist: Watchlist) {
		this.#watchlist = watchlist;
		this.#toggle = h(
			'button',
			{
				className: 'toggle',
				ariaLabel: 'Open the $persist inspector',
				onclick: () => this.#show(true)
			},
			'$persist'
		);
		this.#filter = h('input', {
			type: 'search',
			placeholder: 'Filter',
			ariaLabel: 'Filter by key or file',
			oninput: () => this.#draw()
		});
		this.#panel = h(
			'div',
			{
				className: 'panel',
				role: 'dialog',
				ariaLabel: 'Inspector of stored state',
				hidden: true,
				onkeydown: (event) => this.#onKey(event)
			},
			this.#header(),
			h('div', { className: 'columns' }, this.#list, this.#side),
			this.#message
		);
		this.host
			.attachShadow({ mode: 'open' })
			.append(h('style', {}, STYLES), this.#toggle, this.#panel);
		watchlist.onChange = () => {
			if (!this.#panel.hidden) this.#timer ??= setTimeout(() => this.#draw(), DELAY);
		};
	}

	#header(): HTMLElement {
		const variables = (): Variable[] => this.#watchlist.all().map(({ variable }) => variable);
		const picker = h('input', { type: 'file', accept: '.json', hidden: true });
		picker.onchange = this.#act(() =>
			importAll(variables(), picker.files![0]).finally(() => (picker.value = ''))
		);
		return h(
			'header',
			{},
			h('h2', {}, '$persist'),
			this.#filter,
			h('span', { className: 'gap' }),
			h('button', { onclick: this.#act(() => exportAll(variables())) }, 'Export'),
			h('button', { onclick: () => picker.click() }, 'Import'),
			picker,
			h('button', { ariaLabel: 'Close', onclick: () => this.#show(false) }, '×')
		);
	}

	#show(isOpen: boolean): void {
		this.#panel.hidden = !isOpen;
		this.#toggle.hidden = isOpen;
		this.#detail = undefined;
		fill(this.#side);
		fill(this.#list);
		this.#draw();
		(isOpen ? this.#filter : this.#toggle).focus();
	}

	#onKey(event: KeyboardEvent): void {
		// The app's shortcuts are not for what is typed here.
		event.stopPropagation();
		const { target } = event;
		if (event.key === 'Escape' && target !== this.#filter && isBeingTyped(target)) {
			target.value = target.defaultValue;
			return;
		}
		if (event.key === 'Escape') return this.#show(false);
		const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
		const rows = [...this.#list.querySelectorAll('button')];
		const at = rows.indexOf(event.target as HTMLButtonElement);
		if (!step || (at < 0 && event.target !== this.#filter)) return;
		event.preventDefault();
		rows[at + step]?.focus();
		rows[at + step]?.click();
	}

	#say(text: string, kind = ''): void {
		this.#message.className = `message ${kind}`;
		this.#message.textContent = text;
	}

	#draw(): void {
		clearTimeout(this.#timer);
		this.#timer = undefined;
		if (this.#panel.hidden) return;
		const wanted = this.#filter.value.toLowerCase();
		const all = this.#watchlist
			.all()
			.filter(({ variable }) =>
				`${variable.entry.key} ${variable.declaration.form.at}`.toLowerCase().includes(wanted)
			);
		if (!all.includes(this.#detail?.watched as Watched)) this.#select(all[0]);

		const hidden = all.length - MOST_LISTED;
		const rest =
			hidden > 0 && h('li', { className: 'soft' }, `${count(hidden)} more. Use the filter.`);
		patch(this.#list, ...all.slice(0, MOST_LISTED).map((watched) => this.#row(watched)), rest);
		void this.#detail?.draw();
	}

	#select(watched: Watched | undefined): void {
		this.#detail = watched && new Detail(watched, this.#act);
		fill(
			this.#side,
			this.#detail?.element ?? h('p', { className: 'soft body' }, 'No live variable.')
		);
	}

	#row(watched: Watched): HTMLElement {
		const { variable, id } = watched;
		const status = statusOf(variable);
		const { entry } = variable;
		const { error } = entry;
		const button = h(
			'button',
			{
				id: `variable${id}`,
				ariaCurrent: `${watched === this.#detail?.watched}`,
				title: error?.message ?? '',
				onclick: this.#act(() => this.#select(watched))
			},
			h('b', {}, titleOf(entry.key)),
			' ',
			h('span', { className: `status ${status}` }, error ? `${status}: ${error.code}` : status),
			' ',
			h('span', { className: 'soft' }, variable.declaration.form.at ?? 'a library or a store'),
			' ',
			h('span', { className: 'soft' }, `${storageOf(variable)} · ${sizeOf(variable)}`)
		);
		return h('li', {}, button);
	}
}
