import { tick } from 'svelte';
import { demand, time } from './measures.js';
import { show } from './show.svelte.js';

const KEYS = 500;
const EDITS = 2000;

const makeSettings = (size) => ({
	theme: 'light',
	language: 'en',
	font: { size, family: 'serif' },
	sidebar: { open: true, width: 240 },
	recent: ['inbox', 'drafts', 'sent']
});

const timeEdits = (edit) =>
	time(async () => {
		for (let n = 1; n <= EDITS; n++) {
			edit(n);
			await tick();
		}
	});

/** The values that most apps store. Each scenario is one pass, with the time that code needs to warm up. */
export const small = ({ create, settings = create }) => ({
	prepareSmall() {
		for (let n = 0; n < KEYS; n++) localStorage.setItem(`key${n}`, JSON.stringify(makeSettings(n)));
	},

	async smallDeclare() {
		// The first access fetches the whole storage from the browser, whoever makes it.
		localStorage.getItem('key0');
		let states;
		const declare = await time(
			() => (states = show(KEYS, (n) => settings(`key${n}`, makeSettings(0))))
		);
		demand(states.at(-1).get().font.size === KEYS - 1, 'load its settings');
		return { declare };
	},

	async smallCounter() {
		const [state] = show(1, () => create('counter', 0));
		await tick();
		const counter = await timeEdits((n) => state.set(n));
		demand(localStorage.counter === `${EDITS}`, 'store its counter');
		return { counter };
	},

	async smallField() {
		const [state] = show(1, () => settings('key0', makeSettings(0)));
		await tick();
		const field = await timeEdits((n) => state.edit((value) => (value.font.size = n)));
		demand(JSON.parse(localStorage.key0).font.size === EDITS, 'store its field');
		return { field };
	}
});
