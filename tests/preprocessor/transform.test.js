import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { readdirSync, readFileSync } from 'node:fs';
import persist, { transformModule } from 'svelte-persist-rune/preprocessor';
import { compile, compileModule, preprocess } from 'svelte/compiler';
import { expect, test } from 'vitest';

const component = (source) => preprocess(source, persist(), { filename: 'src/App.svelte' });
const samples = readdirSync('fixtures/transform').filter((name) => name.includes('.svelte'));

test.each([
	['let a = $persist(0);', 'persist_missing_key'],
	['let a = $persist.raw();', 'persist_missing_key'],
	["let a = $persist(0, 'k', {}, 1);", 'persist_invalid_arguments'],
	['let a = $persist(0, ...rest);', 'persist_invalid_spread'],
	["$persist(0, 'k');", 'persist_invalid_placement'],
	["let a; a = $persist(0, 'k');", 'persist_invalid_placement'],
	["let a = { b: $persist(0, 'k') };", 'persist_invalid_placement'],
	["let a = $persist($persist(0, 'j'), 'k');", 'persist_invalid_placement'],
	["const f = (a = $persist(0, 'k')) => a;", 'persist_invalid_placement'],
	["export default $persist(0, 'k');", 'persist_invalid_placement'],
	["this.a = $persist(0, 'k');", 'persist_invalid_placement'],
	["{ this.a = $persist(0, 'k'); }", 'persist_invalid_placement'],
	["class A { m() { this.a = $persist(0, 'k'); } }", 'persist_invalid_placement'],
	[
		"class A { constructor() { if (1) { this.a = $persist(0, 'k'); } } }",
		'persist_invalid_placement'
	],
	["class A { [$persist(0, 'k')] = 1; }", 'persist_invalid_field'],
	["class A { static a = $persist(0, 'k'); }", 'persist_invalid_field'],
	["class A { [a] = $persist(0, 'k'); }", 'persist_invalid_field'],
	["let { a } = $persist({}, 'k');", 'persist_destructuring'],
	["let a = $persist.deep(0, 'k');", 'persist_unknown_member'],
	['const rune = $persist;', 'persist_missing_call'],
	["let a = new $persist(0, 'k');", 'persist_missing_call'],
	['$persist.of();', 'persist_invalid_of'],
	['$persist.of(f());', 'persist_invalid_of'],
	['let a = $state(0); $persist.of(a);', 'persist_invalid_of'],
	["let a = $persist(0, 'k';", 'persist_syntax_error']
])('%s is %s', async (line, code) => {
	const located = (file, rest = '') =>
		expect.objectContaining({
			code,
			message: expect.stringContaining(`${file}:3:`),
			frame: expect.stringContaining(`3 | ${line}${rest}\n  | `)
		});
	expect(() => transformModule(`\n\n${line}`, 'a.svelte.js')).toThrow(located('a.svelte.js'));
	await expect(component(`<p></p>\n<script>\n${line}</script>`)).rejects.toEqual(
		located('App.svelte', '</script>')
	);
	expect(readFileSync('docs/errors.md', 'utf8')).toContain(code);
});

test.each([
	"{$persist(0, 'k')}",
	"{#if true}{@const a = $persist(0, 'k')}{/if}",
	"<p title={$persist(0, 'k')}></p>",
	"<svelte:head><title>{$persist(0, 'k')}</title></svelte:head>"
])('%s is refused, as it is with $state', async (markup) => {
	for (const script of ['', '<script lang="ts">let a: number;</script>']) {
		await expect(component(`${script}\n${markup}`)).rejects.toMatchObject({
			code: 'persist_invalid_placement',
			start: { line: 2, column: markup.indexOf('$persist') }
		});
	}
});

test.each([
	"<script>import { persist } from './stores'; let a = $persist(0, 'k');</script>{$persist}",
	'<script module>const persist = writable(0);</script><script>$persist = 1;</script>',
	"<script>// $persist(\nlet a = '$persist';</script><p>$persist(0, 'k')</p>",
	'<script>this is not even JavaScript</script>'
])('%s is left alone', async (source) => {
	expect((await component(source)).code).toBe(source);
});

test('a module without the rune is not parsed, and output is not rewritten again', () => {
	expect(transformModule('this is not JavaScript', 'a.svelte.js')).toBeUndefined();
	const { code } = transformModule("let a = $persist(0, '$persist');", 'a.svelte.js');
	expect(transformModule(code, 'a.svelte.js')).toBeUndefined();
});

test('Svelte still refuses and warns of what it would for $state', async () => {
	const build = (code) => compileModule(transformModule(code, 'a.svelte.js').code, {});
	expect(() => build("const a = $persist(0, 'k'); a = 1;")).toThrow('constant');
	expect(() => build("export let a = $persist(0, 'k'); a = 1;")).toThrow('state_invalid_export');
	const { code } = await component("<script>let a = $persist(0, 'k'); const b = a;</script>");
	expect(compile(code, {}).warnings).toMatchObject([{ code: 'state_referenced_locally' }]);
});

test.each(samples)('every probe of %s maps to its own line and column', async (name) => {
	const source = readFileSync(`fixtures/transform/${name}`, 'utf8');
	const { code, map } = name.endsWith('.svelte')
		? await component(source)
		: transformModule(source, name);
	const places = (text) =>
		text
			.split('\n')
			.flatMap((row, i) =>
				[...row.matchAll(/\bprobe\(/g)].map(({ index }) => ({ line: i + 1, column: index }))
			);
	const traced = new TraceMap(map.toString());
	expect(code.split('\n')).toHaveLength(source.split('\n').length);
	expect(places(code).map((place) => originalPositionFor(traced, place))).toMatchObject(
		places(source)
	);
});

test('a file that is not UTF-8 passes through, for Svelte to report', async () => {
	const source = Buffer.from(
		"\uFEFF<script>let a = $persist(0, 'k')</script>",
		'utf16le'
	).toString();
	expect((await component(source)).code).toBe(source);
});

test.each([
	'; box.n = 1; box.n++',
	'\nbox.n = 1\nbox.n += 1',
	'; if (seen) box.n = 2; else box.n = 3',
	'; for (const n of [1, 2]) box.n = n',
	'; switch (1) { case 1: box.n = 2 }',
	'; { box.n = 2 } box.n',
	'; seen.push(0, box.n, { box }.box.n, `${box.n}`)',
	'; box.n = 1, box.n = 2'
])('a read beside the declaration causes no warning, and keeps its meaning: %j', (rest) => {
	const source = (call) =>
		`function run(seen) { let box = ${call}${rest}\nreturn [box.n, ...seen] }`;
	const { code } = transformModule(source("$persist({ n: 0 }, 'k')"), 'a.svelte.js');
	expect(compileModule(code, {}).warnings).toEqual([]);

	const [, runtime, body] = /^import \* as (\w+) from '[^']+';(.*)/s.exec(code);
	const run = (text) =>
		new Function('$state', runtime, `${text}; return run([])`)((value) => value, {
			createVariable: (start) => ({ start })
		});
	expect(run(body)).toEqual(run(source('$state({ n: 0 })')));
});
