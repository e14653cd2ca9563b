// A tab without Svelte: the runtime's own entry and connection, around a plain value.
const dist = process.env.DIST ?? new URL('../../../dist', import.meta.url).href;
export const load = (path) => import(`${dist}/${path}.js`);

const { locate } = await load('runtime/contracts/location');
const { Format } = await load('runtime/format/format');
const { JsonSerializer } = await load('runtime/format/json');
const { Connection } = await load('runtime/sync/connection');
const { openStore } = await load('runtime/sync/entry-store');
const { Entry } = await load('runtime/sync/entry');
const { GatedConnection } = await load('runtime/sync/gated-connection');
const { MovingStore } = await load('runtime/sync/moving-store');
const { Queue } = await load('runtime/sync/queue');
const { succeed } = await load('runtime/sync/successor');
const { merges } = await load('runtime/variable/steps/merges');

export const blank = () => ({ rows: [], counts: {} });
export const idOf = (row) => row.id ?? row.sku;

export class Tab {
	value = blank();
	isOpen = true;

	/** @param formers The addresses that the value may have to be moved from. */
	constructor(given, { formers = [], createLedger } = {}) {
		const options = { ...JsonSerializer, onError() {}, ...given };
		const open = (key, owner) => openStore(locate(options, key), owner);
		this.settings = {
			options,
			isEnabled: options.enabled,
			createLedger,
			createScheduler: (...parts) => new Queue(...parts),
			createStore(owner) {
				const [own, ...others] = ['k', ...formers].map((key) => open(key, owner));
				return others.length ? new MovingStore(own, others, owner) : own;
			},
			...merges({ options })
		};
		this.format = new Format({ options }, JSON.stringify);
		const { settings, format } = this;
		this.#attach(new Entry({ key: 'k', settings, format, local: this, initial: blank() }));
	}

	#attach(entry) {
		const Link = this.settings.isEnabled ? GatedConnection : Connection;
		this.link = new Link(entry, this.settings, () => {});
		this.link.open();
	}

	current() {
		return this.format.capture({ value: this.value, plain: true });
	}

	take({ value }) {
		this.value = value;
	}

	initial = blank;

	restart(initial) {
		this.value = initial;
	}

	edit(parts) {
		this.value = { ...this.value, ...parts };
		this.link.noticeEdit();
	}

	/** Says whether the value is confirmed. */
	async flush() {
		const { link } = this;
		const error = (await link.request('confirm')) ?? (await link.request('save'));
		return link === this.link ? !error : this.flush();
	}

	switchOver() {
		const old = this.link;
		old.stopListening();
		this.#attach(
			succeed(old.entry, this.settings, function* () {
				yield old.request('wait');
				old.abandon();
			})
		);
		this.link.noticeEdit();
	}

	close() {
		this.isOpen = false;
		this.link.abandon();
	}
}
