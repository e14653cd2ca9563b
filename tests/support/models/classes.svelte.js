// Classes as apps write them. The tests build them into a minified module.
import { CalendarDate } from '@internationalized/date';
import { SvelteMap, SvelteSet } from 'svelte/reactivity';

let nextId = 1;

export class Todo {
	id = `${nextId++}-${Math.random()}`;
	title = $state('');
	done = $state(false);
	due = $state(new Date(0));
	tags = new SvelteSet();
	steps = $state([]);
	label = $derived(`${this.title}!`);
	#length = $derived(this.title.length);
	toggle = () => (this.done = !this.done);

	constructor(title = '', id = this.id) {
		this.title = title;
		this.id = id;
	}

	measure() {
		return this.#length;
	}
}

export class Chore extends Todo {
	every = $state(7);

	constructor(title, id) {
		super(title, id);
		this.weekly = $derived.by(() => this.every === 7);
	}
}

export class Settings {
	theme = $state('light');
	font = $state({ size: 16, family: 'serif' });
	recent = $state.raw([]);
	plain = 0;
	note = $state('none');
	seen = new SvelteMap();
	'~type' = 'own';
}

export class Money {
	#cents;

	constructor(cents) {
		if (!Number.isInteger(cents)) throw new TypeError('cents');
		this.#cents = cents;
	}

	get cents() {
		return this.#cents;
	}
}

export class Counter {
	#count = $state(0);

	get count() {
		return this.#count;
	}

	add() {
		this.#count++;
	}
}

export class Demanding {
	constructor(options) {
		this.name = options.name;
	}
}

export class Frozen {
	constructor(x = 0) {
		this.x = x;
		Object.freeze(this);
	}
}

export class Stack extends Array {}

export class Branch {
	name = $state('');
	parent = $state(null);
	children = $state([]);
}

export class Watching {
	n = $state(0);

	constructor() {
		$effect(() => void (window.watched ??= []).push(this.n));
	}
}

export class Panel {
	constructor(id) {
		this.id = id;
		this.open = $persist(false, `open:${id}`);
	}
}

export class Point {
	x = 1;
}

export class Stranger {}

export { CalendarDate };

export const TYPES = {
	...{ Todo, Chore, Settings, Counter, Demanding, Frozen, Stack, Branch, Watching, Point },
	Money: { class: Money, fields: ['cents'], create: ({ cents }) => new Money(cents) },
	Panel: { class: Panel, create: ({ id }) => new Panel(id) },
	CalendarDate: {
		encode: (value) => value instanceof CalendarDate && [value.year, value.month, value.day],
		decode: (parts) => new CalendarDate(...parts)
	}
};
