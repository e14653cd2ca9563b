import { persistPreprocessor } from '@macfja/svelte-persistent-runes/plugins';
import persist from '../dist/preprocessor/index.js';
import { compile, preprocess } from 'svelte/compiler';
import { median } from './median.js';

const times = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('\n');

const COMPONENT = `<script lang="ts">
	let { title }: { title: string } = $props();
${times(3, (i) => `	let list${i} = $persist<string[]>([], 'list${i}');`)}
${times(11, (i) => `	function add${i}(text: string): void {\n		if (!text.trim()) return;\n		list${i % 3} = [...list${i % 3}, \`\${title}: \${text}\`];\n	}`)}
</script>
${times(10, (i) => `<section class="card">\n	<button onclick={() => add${i}('item')}>{title}</button>\n	{#each list${i % 3} as item}\n		<p>{item}</p>\n	{/each}</section>`)}`;

const SCRIPT = `<script lang="ts">
	interface Item { id: number; text: string; done: boolean }
	let { title }: { title: string } = $props();
${times(3, (i) => `	let list${i} = $persist<Item[]>([], 'list${i}');`)}
${times(15, (i) => `	function add${i}(text: string, done: boolean = false): Item[] {\n		const item: Item = { id: list${i % 3}.length, text: \`\${title}: \${text}\`, done };\n		if (!text.trim()) return list${i % 3};\n		list${i % 3} = [...list${i % 3}.filter((each) => each.text !== text), item];\n		return list${i % 3};\n	}`)}
</script>

<button onclick={() => add0('item')}>{list0.length}</button>`;

async function measure(work) {
	const samples = [];
	for (let i = 0; i < 150; i++) {
		const start = performance.now();
		await work();
		samples.push(performance.now() - start);
	}
	return median(samples.slice(50));
}

/** Milliseconds for a component of 100 lines. */
export async function measureTransform() {
	const through =
		(group, source = COMPONENT) =>
		() =>
			preprocess(source, group, { filename: 'App.svelte' });
	const { code } = await through(persist())();
	const script = await through(persist(), SCRIPT)();
	return {
		'ours, script': await measure(through(persist(), SCRIPT)),
		'svelte, script': await measure(() => compile(script.code, { filename: 'App.svelte' })),
		ours: await measure(through(persist())),
		peer: await measure(through(persistPreprocessor())),
		svelte: await measure(() => compile(code, { filename: 'App.svelte' }))
	};
}
