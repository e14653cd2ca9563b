// A device without Svelte: the runtime's own entry on a Yjs document, around a plain value.
import { onTestFinished, vi } from 'vitest';
import * as Y from 'yjs';
import { capture } from '../../dist/runtime/core/codec.js';
import { flush, reset } from '../../dist/runtime/features/controls.js';
import { allSteps, withOptions } from '../../dist/runtime/setups.js';
import { fromYjs } from '../../dist/yjs/index.js';

let clients = 0;

export class Device {
	errors = [];

	constructor(initial, options = {}, doc = Object.assign(new Y.Doc(), { clientID: ++clients })) {
		this.doc = doc;
		this.initial = () => structuredClone(initial);
		this.value = this.initial();
		const onError = (error) => this.errors.push(error.code);
		const setup = withOptions(() => ({ ...fromYjs(doc), onError, ...options }), allSteps);
		this.codec = setup.codec;
		this.entry = new setup.Entry('k', setup, this, this.initial());
		this.entry.open();
	}

	payload() {
		return capture(this.codec, this.value);
	}

	take(value) {
		this.value = structuredClone(this.codec.overlay?.(value, this.value) ?? value);
	}

	restart(initial) {
		this.value = structuredClone(initial);
	}

	/** `change` mutates the value, or is the new one. */
	edit(change) {
		if (typeof change === 'function') change(this.value);
		else this.value = structuredClone(change);
		this.entry.onEdit();
		return this;
	}

	flush = () => flush(this.entry);
	reset = () => reset(this.entry);

	/** What a reload would show. */
	reopen(initial = this.initial(), options) {
		const doc = new Y.Doc();
		Y.applyUpdate(doc, Y.encodeStateAsUpdate(this.doc));
		return new Device(initial, options, doc);
	}
}

export async function send(from, to) {
	Y.applyUpdate(to.doc, Y.encodeStateAsUpdate(from.doc, Y.encodeStateVector(to.doc)));
	await Promise.resolve();
}

/** Brings all devices up to date, and gives their values. */
export async function sync(...devices) {
	for (const other of devices.slice(1)) await send(other, devices[0]);
	for (const other of devices.slice(1)) await send(devices[0], other);
	return devices.map(({ value }) => value);
}

/** All that a server gets to see. */
export const textOf = ({ doc }) => new TextDecoder().decode(Y.encodeStateAsUpdate(doc));

/** Of two edits to one field, the later one stays. So no two happen at once. */
export function useClock() {
	const clock = { now: 1.8e12 };
	const spy = vi.spyOn(Date, 'now').mockImplementation(() => clock.now++);
	onTestFinished(() => spy.mockRestore());
	return clock;
}
