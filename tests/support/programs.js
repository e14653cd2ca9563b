// Small programs of three variables that name each other, share objects and are edited in every way.
import { fc } from './arbitraries.js';

const NAMES = ['a', 'b', 'c'];
const name = fc.constantFrom(...NAMES);

/** Long enough for its rows to be tracked on demand. */
const LONG = 'Array.from({ length: 270 }, (_, id) => ({ id, n: 0 }))';

/** `$` stands for the variable that was declared before. */
const declaration = fc.record({
	list: fc.constantFrom('[]', '[{ id: 1, n: 0 }, { id: 2, n: 0 }]', '[{ n: 1 }, { n: 1 }]', LONG),
	n: fc.constantFrom('0', '$.n + 1'),
	getter: fc.constantFrom('', 'get size() { return this.name.length }'),
	key: fc.constantFrom('', ' + $.name'),
	options: fc.constantFrom(
		'',
		', {}',
		', { debounce: $.name.length }',
		', lib.DevalueSerializer',
		', lib.BrowserSessionStorage',
		', lib.BrowserIndexedDBStorage'
	)
});

/** `X` and `Y` stand for variables. */
const EDITS = [
	'X.n++',
	'X.n = X.n',
	'X.list.push({ id: ++ids, n: 0 })',
	'X.list.unshift({ id: ++ids, n: 0 })',
	'X.list.pop()',
	'X.list.shift()',
	'X.list.splice(1, 1, { n: 7 }, { n: 8 })',
	'X.list.reverse()',
	'X.list.sort((p, q) => p.n - q.n)',
	'X.list.length = Math.min(1, X.list.length)',
	'X.list = X.list.filter((_, at) => at % 2)',
	'X.list = [...X.list, { id: ++ids, n: 0 }]',
	'X.list = X.list.map((row) => ({ ...row, n: row.n + 1 }))',
	'X.list = Y.list',
	'X.list[0] && X.list[0].n++',
	'X.list.at(-1) && X.list.at(-1).n--',
	'Y.list[0] && X.list.push(Y.list[0])',
	'X.chosen = Y.list[0] ?? null',
	'X.chosen && X.chosen.n++',
	'delete X.chosen',
	'X.record[`k${++ids}`] = { n: 0 }',
	'X.record[++ids] = 1',
	'delete X.record[Object.keys(X.record)[0]]',
	'X.record = Y.record',
	'Object.assign(X.record, { z: 1, y: [2] })',
	'X = { ...X, n: -1 }'
];

export const program = fc.record({
	inClass: fc.boolean(),
	declarations: fc.tuple(declaration, declaration, declaration),
	ticks: fc.array(
		fc.array(fc.tuple(fc.constantFrom(...EDITS), name, name), { minLength: 1, maxLength: 3 }),
		{ minLength: 3, maxLength: 8 }
	)
});

/**
 * The source of a function that runs a program, with its edits or without, and tells what it saw after
 * each tick. With a key, the program uses `$persist`.
 */
export function print({ inClass, declarations, ticks }, key) {
	const outside = (variable) => (inClass ? `model.${variable}` : variable);
	const lines = declarations.map((parts, at) => {
		const before = at ? `${inClass ? 'this.' : ''}${NAMES[at - 1]}` : '({ n: 0, name: "x" })';
		const initial = `{ name: 'v', n: ${parts.n}, list: ${parts.list}, record: {}, ${parts.getter} }`;
		const call = key
			? `$persist(${initial}, '${key}${at}'${parts.key}${parts.options})`
			: `$state(${initial})`;
		return `${inClass ? '' : 'let '}${NAMES[at]} = ${call.replaceAll('$.', `${before}.`)};`;
	});
	const variables = NAMES.map(outside);
	const edits = ticks.map((tick) =>
		tick
			.map(([edit, x, y]) => edit.replaceAll('X', outside(x)).replaceAll('Y', outside(y)))
			.join(';\n')
	);
	const handles = key ? variables.map((variable) => `$persist.of(${variable})`) : [];

	return `async (edits) => {
		${inClass ? `class Model {\n${lines.join('\n')}\n}\nconst model = new Model();` : lines.join('\n')}
		const handles = [${handles}];
		await Promise.all(handles.map((handle) => handle.loaded));
		let ids = 1000;
		const runs = Array(9).fill(0);
		const stop = $effect.root(() => {
			${variables
				.map(
					(variable, at) => `
				$effect(() => void (runs[${at * 3}]++, ${variable}.n));
				$effect(() => void (runs[${at * 3 + 1}]++, ${variable}.list.length, ${variable}.size));
				$effect(() => void (runs[${at * 3 + 2}]++, ${variable}.list[0]?.n, Object.keys(${variable}.record)));`
				)
				.join('')}
		});
		const seen = [];
		const objects = new Map();
		const numberOf = (object) => objects.get(object) ?? objects.set(object, objects.size).get(object);
		async function look(isLast) {
			await lib.tick();
			if (isLast) await Promise.all(handles.map((handle) => handle.flush()));
			const all = [${variables}];
			const identities = all.flatMap((v) => [v, v.list, v.list[0], v.list[1], v.record, v.chosen]).map(numberOf);
			seen.push({ runs: [...runs], identities, values: isLast && JSON.stringify(all) });
		}
		if (edits) {
			await look();
			${edits.join(';\nawait look();\n')};
		}
		await look(true);
		stop();
		return seen;
	}`;
}
