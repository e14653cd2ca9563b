import { mount, unmount } from 'svelte';
import { KINDS } from './kinds.js';
import List from './list.svelte';
import { demand, heap, makeRows, repeat, settle, time } from './measures.js';

const TIMES = 9;

/** A keyed `{#each}` of stored rows. `shown` is how many it shows, or 0 for all. */
export function rendered({ create, list = create }) {
	const show = (key, shown) =>
		mount(List, { target: document.body, props: { create: list, key, shown } });

	return {
		/** Runs in the page before. */
		prepareRendered(length) {
			localStorage.setItem('rows', JSON.stringify(makeRows(length)));
		},

		async renderedLoad(length, shown) {
			// The first access fetches the whole storage from the browser, whoever makes it.
			localStorage.getItem('absent');
			const empty = heap();
			const load = await time(() => (window.app = show('rows', shown)));
			demand(document.querySelectorAll('li').length === (shown || length), 'show its rows');
			await settle();
			return { [`load ${length} ${shown}`]: load, [`heap ${length} ${shown}`]: heap() - empty };
		},

		/** Each kind has a list of its own, which has just loaded. */
		async renderedEdits(length, shown) {
			const result = {};
			const spot = (n) => (n * 97 + 13) % (length - TIMES);
			for (const [kind, edit] of Object.entries(KINDS)) {
				localStorage.setItem(kind, localStorage.rows);
				const app = show(kind, shown);
				await settle();
				const first = await time(() => edit(app.list, spot(TIMES)));
				const later = await repeat(TIMES, (n) => edit(app.list, spot(n)));
				demand(localStorage[kind] === JSON.stringify(app.list.get()), `store ${kind}`);
				result[`first ${kind} ${length} ${shown}`] = first;
				result[`${kind} ${length} ${shown}`] = later;
				await unmount(app);
				localStorage.removeItem(kind);
			}
			return result;
		}
	};
}
