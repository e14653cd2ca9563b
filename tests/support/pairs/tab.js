// In a page: does one thing to all the calls of a batch.
import { declarers } from './calls.svelte.js';

let boxes;
const live = () => boxes.filter(({ handle }) => handle);
const flush = ({ handle, errors }) =>
	handle.flush().catch(({ code }) => errors.push(`flush: ${code}`));

export async function open() {
	boxes = declarers.map((declare, at) => {
		const errors = [];
		try {
			return { ...declare(`k${at}`, ({ code }) => errors.push(code)), errors };
		} catch (error) {
			return { refusal: error.message };
		}
	});
	await Promise.all(live().map(({ handle }) => handle.loaded));
}

export function push(id) {
	for (const { value, createRow } of live()) value.rows.push(createRow(id));
}

export function tellSecret() {
	for (const { value } of live()) value.secret = 'told';
}

export const flushAll = () => Promise.all(live().map(flush));
export const reloadAll = () => Promise.all(live().map(({ handle }) => handle.reload()));
export const resetAll = () => Promise.all(live().map(({ handle }) => handle.reset()));

/**
 * For two writes in one instant, which is too short to hit each time. From now on, this page reads the texts
 * that `localStorage` has at this moment, each until it has written that key.
 */
export function holdReads() {
	const held = new Map(Object.entries(localStorage).filter(([key]) => /^(p\.)?k\d+$/.test(key)));
	const { getItem, setItem } = Storage.prototype;
	Storage.prototype.getItem = function (key) {
		return this === localStorage && held.has(key) ? held.get(key) : getItem.call(this, key);
	};
	Storage.prototype.setItem = function (key, text) {
		held.delete(key);
		setItem.call(this, key, text);
	};
}

export const look = () =>
	boxes.map(({ value, errors, refusal }) =>
		refusal
			? { refusal }
			: {
					rows: value.rows
						.map(({ label }) => label)
						.sort()
						.join(''),
					isDate: value.at instanceof Date,
					secret: value.secret,
					errors
				}
	);
