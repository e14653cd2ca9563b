import { mount, tick, unmount } from 'svelte';
import { demand, heap, makeRows, repeat, settle, sleep, total } from './measures.js';
import Rows from './rows.svelte';

/** Each scenario runs in a fresh page. `prepare` runs in a page before that. */
export const scenarios = ({ create }, Mounted) => ({
	prepare() {
		localStorage.setItem('rows', JSON.stringify(makeRows(5000)));
	},

	async list() {
		const state = create('rows', []);
		const laterTask = await settle();

		let writes = 0;
		const { setItem } = Storage.prototype;
		Storage.prototype.setItem = function (key, text) {
			writes++;
			setItem.call(this, key, text);
		};
		const bump = (at) => state.edit((rows) => rows[(at * 97) % 5000].count++);
		const edit = await repeat(21, bump);
		writes = 0;
		const burst = await repeat(5, (round) => {
			for (let i = 0; i < 20; i++) bump(round * 20 + i);
		});
		demand(total(JSON.parse(localStorage.rows)) === 121, 'store its edits');
		return { laterTask, edit, burst, writes: writes / 5 };
	},

	async remote() {
		let rendered = 0;
		mount(Rows, { target: document.body, props: { create, onrender: () => rendered++ } });
		await settle();
		rendered = 0;
		const rows = makeRows(5000);
		rows[2500].count = 7;
		// A frame is another document, so its write arrives as that of another tab does.
		const frame = document.body.appendChild(document.createElement('iframe'));
		frame.contentWindow.localStorage.setItem('rows', JSON.stringify(rows));
		await sleep(1000);
		return document.querySelectorAll('p')[2500].textContent === '7' ? { rendered } : {};
	},

	async mounts() {
		async function heapAfter(times) {
			for (let i = 0; i < times; i++) {
				const app = mount(Mounted, { target: document.body });
				await tick();
				await unmount(app);
			}
			// Listeners are released in a task after a collection.
			for (let i = 0; i < 3; i++) await (heap(), sleep(100));
			return heap();
		}
		return { heapBefore: await heapAfter(10_000), heapAfter: await heapAfter(10_000) };
	}
});
