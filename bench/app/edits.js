import { tick } from 'svelte';
import { median } from '../median.js';
import { KINDS } from './kinds.js';
import { demand, makeRows, repeat, settle, sleep } from './measures.js';
import { show } from './show.svelte.js';

const LENGTH = 5000;
const TIMES = 15;
const spot = (n) => (n * 97 + 13) % (LENGTH - TIMES);

/** Each kind of edit on a list in `localStorage`, with nothing rendered. Each has a variable of its own. */
export const edits = ({ create, list = create, record: createRecord }) => {
	async function withList(key, value, task) {
		localStorage.setItem(key, JSON.stringify(value));
		const state = list(key, []);
		await settle();
		const result = await task(state);
		demand(localStorage.getItem(key) === JSON.stringify(state.get()), `store ${key}`);
		localStorage.removeItem(key);
		return result;
	}

	return {
		async edits() {
			const result = {};
			for (const [kind, edit] of Object.entries(KINDS)) {
				result[kind] = await withList(kind, makeRows(LENGTH), (state) =>
					repeat(TIMES, (n) => edit(state, spot(n)))
				);
			}
			const record = Object.fromEntries(makeRows(LENGTH).map((row) => [`row${row.id}`, row]));
			result.record = await withList('record', record, (state) =>
				repeat(TIMES, (n) => state.edit((rows) => rows[`row${spot(n)}`].count++))
			);
			return result;
		},

		/** The first read of a key, with the work that follows it. One is too short for the clock. */
		async firstKey() {
			const result = {};
			for (const size of [500, 50_000]) {
				const entries = Array.from({ length: size }, (_, n) => [`k${n}`, { n }]);
				localStorage.setItem(size, JSON.stringify(Object.fromEntries(entries)));
				const state = createRecord(`${size}`);
				await settle();
				result[`key ${size}`] = await repeat(TIMES, async (round) => {
					for (let n = round; n < 450; n += TIMES) {
						demand(state.get()[`k${n}`].n === n, 'give its entries');
						await tick();
					}
				});
			}
			return result;
		},

		/** From the browser's event to the end of the tick. */
		async receive() {
			let start;
			addEventListener('storage', () => (start = performance.now()), true);
			const rows = makeRows(LENGTH);
			const state = list('rows', []);
			const seen = show(1, () => state)[0];
			await settle();
			// A frame is another document, so its write arrives as that of another tab does.
			const { contentWindow } = document.body.appendChild(document.createElement('iframe'));
			const samples = [];
			for (let n = 0; n < TIMES; n++) {
				rows[spot(n)].count = 7;
				const heard = new Promise((resolve) =>
					addEventListener('storage', resolve, { once: true })
				);
				contentWindow.localStorage.setItem('rows', JSON.stringify(rows));
				await heard;
				await tick();
				const { count } = seen.get()[spot(n)];
				samples.push(performance.now() - start);
				if (count !== 7) return {};
				await sleep(30);
			}
			return { receive: median(samples) };
		}
	};
};
