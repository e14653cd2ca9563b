import { ModelSerializerFactory } from 'svelte-persist-rune/options';
import { demand, heap, repeat, settle, time, total } from './measures.js';

class Todo {
	id = 0;
	title = $state('');
	done = $state(false);
	count = $state(0);
	due = $state(new Date(0));

	toJSON() {
		return { id: this.id, title: this.title, done: this.done, count: this.count, due: this.due };
	}

	static fromJSON({ id, title, done, count, due }) {
		const todo = new Todo();
		todo.id = id;
		todo.title = title;
		todo.done = done;
		todo.count = count;
		todo.due = new Date(due);
		return todo;
	}
}

/** 50,000 rows are more than `localStorage` takes, so the runs that compare sizes keep the text here. */
const texts = new Map();
const inMemory = {
	storageRead: (key) => texts.get(key),
	// `trim` makes one string of a text that is still in pieces, as any storage would.
	storageWrite: (key, text) => void texts.set(key, text.trim())
};

const WAYS = {
	models(isInMemory) {
		if (!isInMemory) {
			const todos = $persist([], 'todos', ModelSerializerFactory({ Todo }));
			return todos;
		}
		const todos = $persist([], 'todos', { ...ModelSerializerFactory({ Todo }), ...inMemory });
		return todos;
	},

	'models by hand'(isInMemory) {
		const stored = isInMemory ? texts.get('todos') : localStorage.getItem('todos');
		const todos = $state(JSON.parse(stored).map(Todo.fromJSON));
		$effect.root(() => {
			$effect(() => {
				const text = JSON.stringify(todos);
				if (isInMemory) inMemory.storageWrite('todos', text);
				else localStorage.setItem('todos', text);
			});
		});
		return todos;
	}
};

function print(way, size) {
	const rows = Array.from({ length: size }, (_, id) => {
		const due = new Date(1.7e12 + id * 1e6).toJSON();
		const row = {
			id,
			title: `Task number ${id} of the long list`,
			done: id % 3 === 0,
			count: 0,
			due
		};
		if (way !== 'models') return row;
		return { '~type': 'Todo', ...row, due: { '~type': 'Date', '~value': Date.parse(due) } };
	});
	return JSON.stringify(rows);
}

export const models = {
	prepareInstances(way, size, place) {
		if (place !== 'memory') localStorage.setItem('todos', print(way, size));
	},

	async instances(way, size, place) {
		const isInMemory = place === 'memory';
		if (isInMemory) texts.set('todos', print(way, size));
		localStorage.getItem('absent');
		const empty = heap();
		let todos;
		const load = await time(() => (todos = WAYS[way](isInMemory)));
		await settle();
		const memory = heap() - empty;
		const edit = await repeat(21, (n) => todos[(n * 97) % size].count++);
		const stored = JSON.parse(isInMemory ? texts.get('todos') : localStorage.todos);
		demand(todos[0] instanceof Todo && total(stored) === 21, 'store its edits');
		return Object.fromEntries(
			Object.entries({ load, edit, memory }).map(([name, value]) => [
				`${way} ${name} ${size} ${place}`,
				value
			])
		);
	}
};
