<script>
	import { UrlStorage } from 'svelte-persist-rune/url';
	import { todos } from './todos.svelte.js';

	const filter = $persist({ q: '', open: false }, '', UrlStorage);
	const found = $derived(
		todos.items.filter(
			({ text, done }) =>
				text.toLowerCase().includes(filter.q.toLowerCase()) && !(filter.open && done)
		)
	);
</script>

<section class="card">
	<h2>A filter in the address</h2>
	<p>Type, then copy the address into another tab.</p>
	<input type="search" bind:value={filter.q} placeholder="Search" aria-label="Search" />
	<label><input type="checkbox" bind:checked={filter.open} /> Only open todos</label>
	<output>{found.map(({ text }) => text).join(' · ') || 'Nothing matches.'}</output>
</section>
