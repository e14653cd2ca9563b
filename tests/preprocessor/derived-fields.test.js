import persist, { transformModule } from 'svelte-persist-rune/preprocessor';
import { compile, compileModule } from 'svelte/compiler';
import { expect, test } from 'vitest';

const listsIn = (code) =>
	[...code.matchAll(/static \$derived = (\[.*?\]);/g)].map(([, list]) => JSON.parse(list));

test.each([
	['class A { a = $derived(1); b = $state(1); #c = $derived(1) }', [['a']]],
	[`class A { 'a-b' = $derived.by(() => 1); 7 = $derived(1) // end\n}`, [['a-b', '7']]],
	[
		`class A { constructor() { this.a = $derived(1); this['b'] = $derived(2); this.c = 1 } }`,
		[['a', 'b']]
	],
	[
		'class A{a=$derived(class{b=$derived(1)})}class B extends A{c=$derived(1)}',
		[['b'], ['a'], ['c']]
	],
	[`export default class { a = $derived(1); n = $persist(0, 'k')}`, [['a']]],
	[`class A { a = $derived(1); #n = $persist(0, 'k'); m() { return this.#n }}`, [['a']]]
])('in %s the lists are %j, once', (source, lists) => {
	const { code } = transformModule(source, 'a.svelte.js');
	expect(listsIn(code)).toEqual(lists);
	expect(compileModule(code, { filename: 'a.svelte.js' }).warnings).toEqual([]);
	expect(transformModule(code, 'a.svelte.js')).toBeUndefined();
});

test('TypeScript and both scripts of a component have them', () => {
	const typed =
		'abstract class A<T> { readonly a: T = $derived(1 as T)!; declare b: 1; constructor(); constructor() {} }';
	expect(listsIn(transformModule(typed, 'a.svelte.ts').code)).toEqual([['a']]);
	const content = `<script module>class A { '</' = $derived(1) }</script>
		<script>import { persist } from './store.js'; class B { b = $derived($persist) }</script>`;
	const { code } = persist().markup({ content, filename: 'a.svelte' });
	expect(listsIn(code)).toEqual([['</'], ['b']]);
	expect(compile(code, {}).js.code).not.toContain('svelte-persist-rune');
});

test.each([
	'class A { a = $state(1); #b = $derived(1) }',
	'const a = $derived(1); class A { m() { const b = $derived(1) } }',
	'class A { a = $derived(1) } this is another language'
])('%s is left untouched', (source) => {
	expect(transformModule(source, 'a.svelte.js')).toBeUndefined();
});
