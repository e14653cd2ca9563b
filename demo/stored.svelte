<script>
	const read = () =>
		['consent', 'todos', 'theme', 'draft'].map((key) => [key, localStorage.getItem(key)]);
	let entries = $state(read());
</script>

<svelte:window onstorage={() => (entries = read())} />

<section class="stored">
	<h2>In localStorage</h2>
	<dl>
		{#each entries as [key, text] (key)}
			<dt>{key}</dt>
			<dd>{text ?? '(nothing)'}</dd>
		{/each}
	</dl>
</section>
