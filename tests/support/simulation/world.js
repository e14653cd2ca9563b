// Chance, time and all that is under way, for one schedule.
import { setImmediate } from 'node:timers/promises';

export class World {
	now = 1e12;
	/** Whether storages fail and notifications get lost. */
	faulty = true;
	/** What may happen next, in any order. */
	waiting = [];
	timers = new Set();
	#bits;

	constructor(seed) {
		/** The work of a closed page never ends, so no later schedule may queue behind it. */
		this.key = `k${seed}`;
		this.#bits = Math.imul(seed, 2654435761);
		Date.now = performance.now = () => this.now;
		globalThis.setTimeout = (task, delay = 0) => {
			const timer = { task, at: this.now + Math.max(0, delay) };
			this.timers.add(timer);
			return timer;
		};
		globalThis.clearTimeout = (timer) => this.timers.delete(timer);
	}

	/** A whole number below `n`. */
	random(n) {
		this.#bits = (Math.imul(this.#bits, 1664525) + 1013904223) | 0;
		return Math.floor(((this.#bits >>> 0) / 2 ** 32) * n);
	}

	pick = (list) => list[this.random(list.length)];

	/** Lets one thing happen. */
	step() {
		this.waiting.splice(this.random(this.waiting.length), 1)[0]?.();
		return setImmediate();
	}

	#nextTimer() {
		return [...this.timers].reduce((a, b) => (!a || b.at < a.at ? b : a), undefined);
	}

	pass(milliseconds) {
		const end = this.now + milliseconds;
		for (let timer; (timer = this.#nextTimer())?.at <= end;) {
			this.timers.delete(timer);
			this.now = timer.at;
			timer.task();
		}
		this.now = end;
	}

	/** Goes on until nothing is left to happen. It throws if that does not come about. */
	async drain(check = () => {}) {
		await setImmediate();
		for (let steps = 0; this.waiting.length || this.timers.size; steps++) {
			if (steps > 5000) throw new Error('the tabs never stop working');
			if (!this.waiting.length) this.pass(this.#nextTimer().at - this.now);
			await this.step();
			check();
		}
	}
}

export function demand(condition, what) {
	if (!condition) throw new Error(what);
}
