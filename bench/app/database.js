import { demand, heap, makeRows, repeat, settle, time, total } from './measures.js';

const TIMES = 31;
const labelOf = (length, options) => `${length}${options?.encrypted ? ' encrypted' : ''}`;

/** A list on IndexedDB. A contender's `open` gives `{ rows, fill(rows), bump(at) }`. */
export const database = ({ open }) => ({
	/** Runs in the page before. */
	async fill(length, options) {
		await (await open(options)).fill(makeRows(length));
	},

	async large(length, options) {
		const label = labelOf(length, options);
		const empty = heap();
		let list;
		const load = await time(async () => (list = await open(options)));
		await settle();
		const memory = heap() - empty;
		demand(list.rows.length === length, 'load its rows');
		const edit = await repeat(TIMES, (n) => list.bump((n * 97) % length));
		demand(total((await open(options)).rows) === TIMES, 'store its edits');
		return { [`load ${label}`]: load, [`edit ${label}`]: edit, [`memory ${label}`]: memory };
	},

	/** An edit once every row was read, and the longest of enough edits to fold the journal. */
	async worn(length, options) {
		const label = labelOf(length, options);
		const list = await open(options);
		const empty = heap();
		for (const row of list.rows) Object.values(row);
		await settle();
		const edit = await repeat(TIMES, (n) => list.bump(n));
		const memory = heap() - empty;
		let fold = 0;
		for (let n = 0; n < 1000; n++) fold = Math.max(fold, await time(() => list.bump(n)));
		return {
			[`read edit ${label}`]: edit,
			[`read memory ${label}`]: memory,
			[`fold ${label}`]: fold
		};
	},

	/** Gives the count that is stored, and leaves an edit of it waiting in a debounce. */
	async unsaved(length) {
		const { rows, fill } = (window.list = await open({ debounce: 60_000 }));
		const found = rows[0]?.count ?? -1;
		if (rows.length === 0) await fill(makeRows(length));
		else rows[0].count++;
		await settle();
		return found;
	}
});
