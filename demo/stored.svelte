<script>
	const KEYS = ['todos', 'theme', 'draft', 'consent', 'name'];
	const read = () => KEYS.map((key) => [key, localStorage.getItem(key)]);
	let entries = $state(read());

	// The browser tells a page of other pages' writes only.
	$effect(() => {
		const timer = setInterval(() => (entries = read()), 200);
		return () => clearInterval(timer);
	});
</script>

<section class="stored">
	<h2>In localStorage</h2>
	<dl>
		{#each entries as [key, text] (key)}
			<dt>{key}</dt>
			<dd>{text ?? '(nothing)'}</dd>
		{/each}
	</dl>
</section>
