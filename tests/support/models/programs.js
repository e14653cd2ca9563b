// Generated classes, and edits of their instances, as source text.
import fc from 'fast-check';

const NAMES = ['a', 'b', 'c', 'value', 'length', 'type'];
const KINDS = ['plain', '$state', '$state.raw', 'assigned', 'accessor', '$derived'];
export const CLASS_COUNT = 8;

/** An expression for a new value. It uses only the classes before the `limit`. */
function values(limit) {
	const key = fc.constantFrom(`'x'`, `'id'`, `'~type'`, `'7'`, '1', '2n', 'null');
	const leaves = fc.constantFrom(
		...[`''`, `'é'`, `'1970-01-01'`, '0', '-1.5', 'NaN', '3n', 'true', 'null', 'undefined'],
		...['new Date(5)', 'new SvelteDate(6)'],
		...Array.from({ length: limit }, (_, n) => `new C${n}()`)
	);
	const { value } = fc.letrec((tie) => {
		const some = (item) => fc.array(item, { maxLength: 3 });
		const pairs = some(fc.tuple(key, tie('value')));
		return {
			value: fc.oneof(
				{ maxDepth: 2 },
				leaves,
				some(tie('value')).map((items) => `[${items}]`),
				pairs.map(
					(all) =>
						`({ ${all.map(([name, part]) => `[${name === `'id'` ? 0 : name}]: ${part} ?? null`)} })`
				),
				fc
					.tuple(fc.constantFrom('Set', 'SvelteSet'), some(key))
					.map(([name, items]) => `new ${name}([${items}])`),
				fc
					.tuple(fc.constantFrom('Map', 'SvelteMap'), pairs)
					.map(([name, all]) => `new ${name}([${all.map((pair) => `[${pair}]`)}])`)
			)
		};
	});
	return value;
}

function printClass(n, fields, parent) {
	const members = [];
	const assignments = [];
	for (const [letter, kind, value] of fields) {
		const name = parent === undefined ? letter : `${letter}${n}`;
		if (kind === 'plain') members.push(`${name} = ${value};`);
		else if (kind === 'assigned') assignments.push(`this.${name} = $state(${value});`);
		else if (kind === '$derived') members.push(`${name} = $derived(typeof this.first);`);
		else if (kind !== 'accessor') members.push(`${name} = ${kind}(${value});`);
		else
			members.push(
				`#${name} = $state(${value}); get ${name}() { return this.#${name}; } set ${name}(next) { this.#${name} = next; }`
			);
	}
	const [heritage, start] = parent === undefined ? ['', ''] : [`extends C${parent}`, 'super();'];
	const first = parent === undefined ? 'first = $state(0);' : '';
	return `export class C${n} ${heritage} { ${first} ${members.join(' ')} constructor() { ${start} ${assignments.join(' ')} } }`;
}

/** The source of a module with classes, `TYPES`, and the `VALUES` that edits put in. */
export function generateModule(seed) {
	const one = (arbitrary, offset) =>
		fc.sample(arbitrary, { seed: seed * 100 + offset, numRuns: 1, unbiased: true })[0];
	const classes = Array.from({ length: CLASS_COUNT }, (_, n) => {
		const field = fc.tuple(
			fc.constantFrom(...NAMES),
			fc.constantFrom(...KINDS),
			values(Math.min(n, 2))
		);
		const fields = one(
			fc.uniqueArray(field, { selector: ([name]) => name, minLength: 2, maxLength: 4 }),
			n
		);
		return printClass(n, fields, n % 3 === 2 ? n - 1 : undefined);
	});
	const made = fc.sample(values(CLASS_COUNT), { seed, numRuns: 60, unbiased: true });
	return `import { SvelteDate, SvelteMap, SvelteSet } from 'svelte/reactivity';
		${classes.join('\n')}
		export const TYPES = { ${classes.map((_, n) => `C${n}`)} };
		export const VALUES = [${made.map((value) => `() => ${value}`)}];
		export class Oracle { v = $state([]); }`;
}

/** In a page: changes the `place`-th part of a value. Equal values get equal edits. */
export function edit(root, [place, action, choice]) {
	const parts = [];
	const fieldsOf = (part) => {
		const names = Object.keys(part);
		for (
			let at = Object.getPrototypeOf(part);
			at !== Object.prototype;
			at = Object.getPrototypeOf(at)
		) {
			const pairs = Object.entries(Object.getOwnPropertyDescriptors(at)).filter(
				([, { set }]) => set
			);
			names.push(
				...pairs.map(([name]) => name).filter((name) => !at.constructor.$derived?.includes(name))
			);
		}
		return names.sort();
	};
	(function collect(part) {
		if (typeof part !== 'object' || !part) return;
		parts.push(part);
		if (part instanceof Date) return;
		for (const child of part.values?.() ?? fieldsOf(part).map((name) => part[name])) collect(child);
	})(root);

	const part = parts[place % parts.length];
	const value = window.VALUES[choice % window.VALUES.length]();
	const key = ['x', 1, 2n, '~type'][choice % 4];
	const removes = action % 3 === 0;
	if (part instanceof Date) part.setTime(choice);
	else if (part instanceof Set) part[removes ? 'delete' : 'add'](key);
	else if (part instanceof Map) part[removes ? 'delete' : 'set'](key, value);
	else if (Array.isArray(part))
		part.splice(choice % (part.length + 1), +removes, ...(action % 2 ? [value] : []));
	else if (part.constructor !== Object)
		part[fieldsOf(part)[action % fieldsOf(part).length]] = value;
	else if (removes) delete part[key];
	else part[key] = value ?? null;
}
