import { tick } from 'svelte';
import { median } from '../median.js';

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
export const makeRows = (length) =>
	Array.from({ length }, (_, id) => ({
		id,
		title: `Task number ${id} of the long list`,
		done: id % 3 === 0,
		count: 0,
		created: '2026-01-01'
	}));

export async function time(work) {
	const start = performance.now();
	await work();
	await tick();
	return performance.now() - start;
}

/** The median time of work that is repeated once a frame. */
export async function repeat(times, work) {
	const samples = [];
	for (let i = 0; i < times; i++) {
		await sleep(16);
		samples.push(await time(() => work(i)));
	}
	return median(samples);
}

/** Waits until the page sets no more timers, and gives the longest time that it was blocked. */
export async function settle() {
	const { setTimeout } = window;
	let longest = 0;
	let calls = 0;
	const channel = new MessageChannel();
	let last = performance.now();
	channel.port1.onmessage = () => {
		longest = Math.max(longest, performance.now() - last);
		last = performance.now();
		channel.port2.postMessage(0);
	};
	channel.port2.postMessage(0);
	window.setTimeout = (...args) => (calls++, setTimeout(...args));
	for (let seen = -1; seen !== calls;) {
		seen = calls;
		await new Promise((resolve) => setTimeout(resolve, 300));
	}
	window.setTimeout = setTimeout;
	channel.port1.close();
	return longest;
}

export function heap() {
	for (let i = 0; i < 3; i++) window.gc();
	return performance.memory.usedJSHeapSize / 2 ** 20;
}

export function demand(condition, what) {
	if (!condition) throw new Error(`The contender did not ${what}.`);
}

export const total = (rows) => rows.reduce((sum, row) => sum + row.count, 0);
