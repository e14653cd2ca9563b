import { createHistory } from 'svelte-persist-rune/history';
import { ModelSerializerFactory } from 'svelte-persist-rune/options';
import { z } from 'zod/mini';

class Todo {
	id = Math.random().toString(36).slice(2, 8);
	text = $state('');
	done = $state(false);
	added = new Date();

	constructor(fields) {
		Object.assign(this, fields);
	}
}

// Anyone can edit a storage or a file, so the page shows only what has passed this.
const fields = z.object({
	id: z.union([z.string(), z.number()]),
	text: z.string(),
	done: z.boolean(),
	added: z.date()
});
const hasUniqueIds = (list) => new Set(list.map(({ id }) => id)).size === list.length;
const schema = z
	.array(z.pipe(z.instanceof(Todo), fields))
	.check(z.refine(hasUniqueIds, 'Two todos have one id'));

const createFirst = () => [
	new Todo({ id: 1, text: 'Reload the page', done: true }),
	new Todo({ id: 2, text: 'Tick me in one window' })
];

class Todos {
	items = $persist(createFirst(), 'todos', {
		...ModelSerializerFactory({ Todo }),
		schema,
		version: 1,
		// Version 0 stored plain objects.
		migrate: { 1: (rows) => rows.map(({ id, text, done }) => new Todo({ id, text, done })) }
	});
	status = $persist.of(this.items);
	history = createHistory(this.status);
	left = $derived(this.items.filter((item) => !item.done).length);

	add(text) {
		this.items.push(new Todo({ text }));
	}

	remove(item) {
		this.items.splice(this.items.indexOf(item), 1);
	}
}

export const todos = new Todos();
