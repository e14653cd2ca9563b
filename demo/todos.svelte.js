import { createHistory } from 'svelte-persist-rune/history';

const FIRST = [
	{ id: 1, text: 'Reload the page', done: true },
	{ id: 2, text: 'Tick me in one window', done: false }
];

class Todos {
	items = $persist(FIRST, 'todos');
	history = createHistory($persist.of(this.items));
	left = $derived(this.items.filter((item) => !item.done).length);

	add(text) {
		this.items.push({ id: Math.random().toString(36).slice(2, 6), text, done: false });
	}

	remove(item) {
		this.items.splice(this.items.indexOf(item), 1);
	}
}

export const todos = new Todos();
