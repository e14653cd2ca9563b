// A tab without Svelte: the runtime's own entry and features, around a plain value.
const dist = process.env.DIST ?? new URL('../../../dist', import.meta.url).href;
export const load = (path) => import(`${dist}/${path}.js`);

const { capture } = await load('runtime/core/codec');
const { flush } = await load('runtime/features/controls');
const { switchOver } = await load('runtime/features/moves/switches');
const { wipe } = await load('runtime/features/reset');
const { allSteps, resets, withOptions } = await load('runtime/setups');
const STEPS = allSteps.filter((step) => step !== resets);

export const blank = () => ({ rows: [], counts: {} });
export const idOf = (row) => row.id ?? row.sku;

export class Tab {
	value = blank();
	isOpen = true;

	/** @param observeWrites Makes the tab's repair, if it is to have one. */
	constructor(key, given, observeWrites) {
		const options = { onError() {}, ...given };
		const setup = withOptions(() => options, STEPS);
		const settings = { ...setup, observeWrites };
		this.codec = setup.codec;
		this.entry = new setup.Entry(key, settings, this, blank());
		this.entry.open();
	}

	payload() {
		if (this.printed?.value !== this.value) {
			this.printed = { value: this.value, payload: capture(this.codec, this.value) };
		}
		return this.printed.payload;
	}

	take(value) {
		this.value = value;
	}

	initial = blank;

	restart(initial) {
		this.value = initial;
	}

	edit(parts) {
		this.value = { ...this.value, ...parts };
		this.entry.onEdit();
	}

	/** Says whether the value is confirmed. */
	flush() {
		return flush(this.entry).then(
			// The timers of a closed page run on here, and end its work.
			() => this.isOpen,
			() => false
		);
	}

	switchOver() {
		switchOver(this.entry);
	}

	wipe(askedAt) {
		return wipe(this.entry, askedAt);
	}

	close() {
		this.isOpen = false;
		this.entry.abandon();
	}
}
