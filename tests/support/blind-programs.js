// Programs that write to parts of a value which nothing has read.
import { fc } from './arbitraries.js';

const valueOf = (size) => `{
	flag: 'old',
	list: Array.from({ length: ${size} }, (_, id) => ({ id, n: 0 })),
	numbers: Array.from({ length: ${size} }, (_, n) => n),
	record: Object.fromEntries(Array.from({ length: ${size} }, (_, n) => ['k' + n, { n }]))
}`;

const define = (object, key, value) =>
	`Object.defineProperty(${object}, ${key}, { value: ${value}, writable: true, enumerable: true, configurable: true })`;

/** `AT` stands for a position within the first size, and `ID` for a number that is new. */
const EDITS = [
	'v.flag = ID',
	'delete v.flag',
	'v.list[AT] = { id: ID, n: 1 }',
	'v.list[AT] && (v.list[AT].n = ID)',
	'v.list[AT] && delete v.list[AT].n',
	'v.list.push({ id: ID })',
	'v.list.unshift({ id: ID })',
	'v.list.splice(AT, 2)',
	'v.list.length = AT',
	'v.list.reverse()',
	'v.list = [{ id: ID }]',
	'v.list = v.list.slice(AT)',
	'v.numbers[AT] = ID',
	'delete v.numbers[AT]',
	'v.numbers.fill(ID, AT, AT + 70)',
	'v.numbers.copyWithin(AT, 0, 2)',
	'v.numbers.length += AT',
	'v.numbers[v.numbers.length + AT] = ID',
	'v.numbers.length = AT, v.numbers.length += 2',
	`AT < v.numbers.length && ${define('v.numbers', 'AT', 'ID')}`,
	"v.record['k' + AT] = ID",
	"v.record['new' + ID] = {}",
	"delete v.record['k' + AT]",
	"v.record['moved' + ID] = v.record['k' + AT], delete v.record['k' + AT]",
	"Object.assign(v.record, { ['k' + AT]: null })",
	`Reflect.ownKeys(v.record).includes('k' + AT) && ${define('v.record', "'k' + AT", 'ID')}`,
	'v.record = { only: ID }',
	// Reading a part leaves the rest unread.
	'JSON.stringify(v.list.slice(AT, AT + 70))',
	"JSON.stringify(v.record['k' + AT])"
];

const edit = fc.tuple(fc.constantFrom(...EDITS), fc.nat(999));

export const blindProgram = fc.record({
	size: fc.constantFrom(3, 40, 200, 300, 1500),
	options: fc.constantFrom(
		'',
		', { debounce: 1000 }',
		', lib.DevalueSerializer',
		', lib.BrowserIndexedDBStorage',
		', lib.BrowserIndexedDBStorage'
	),
	/** Whether the value is stored already, and whether the first edits wait for its load. */
	isStored: fc.boolean(),
	waits: fc.boolean(),
	/** Whether a second declaration of the key makes every other tick's edits, so that each follows. */
	alternates: fc.boolean(),
	ticks: fc.array(fc.array(edit, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 4 })
});

/** The sources of three functions: the program with `$state`, with `$persist`, and a later visit. */
export function printBlind({ size, options, isStored, waits, alternates, ticks }, key) {
	let ids = 10_000;
	const printEdit = ([code, at]) => code.replaceAll('AT', at % size).replaceAll('ID', ++ids);
	const edits = ticks.map((tick) => `${tick.map(printEdit).join(';\n')};\nawait lib.tick();`);
	const call = (initial, more = options) => `$persist(${initial}, '${key}'${more})`;
	const quiet = `, { ...${options.slice(2) || '{}'}, sync: false }`;
	// An edit before the load is made to `initial`, so there that is the value too.
	const initial = isStored && waits ? '{}' : valueOf(size);
	const store = `{ const first = ${call(valueOf(size), quiet)}; await $persist.of(first).flush(); }`;
	const inTurn = (code, at) => `
		{ const v = both[${at % 2}]; ${code} }
		await handles[${at % 2}].flush();
		await handles[${1 - (at % 2)}].flush();`;
	const alternating = `
		const twin = ${call(initial)};
		const both = [twin, v];
		const handles = [$persist.of(twin), $persist.of(v)];
		await handles[0].loaded;
		${edits.map(inTurn).join('\n')}`;
	// Svelte lists a key that is added again in its old place, and a follower has had other keys.
	const sorted = '{ ...v, record: Object.fromEntries(Object.entries(v.record).sort()) }';
	const text = `JSON.stringify(${waits && alternates ? sorted : 'v'})`;

	return {
		plain: `async () => {
			const v = $state(${valueOf(size)});
			${edits.join('\n')}
			return ${text};
		}`,
		persisted: `async () => {
			${isStored ? store : ''}
			const v = ${call(initial)};
			${waits ? 'await $persist.of(v).loaded; await lib.sleep();' : ''}
			${waits && alternates ? alternating : edits.join('\n')}
			await $persist.of(v).flush();
		}`,
		reloaded: `async () => {
			const v = ${call('{}')};
			await $persist.of(v).loaded;
			const text = ${text};
			await $persist.of(v).reset();
			return text;
		}`
	};
}
