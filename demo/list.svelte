<script>
	let { items = $bindable(), onremove } = $props();
</script>

<ul>
	{#each items as item (item.id)}
		<li>
			<label class={{ done: item.done }}>
				<input type="checkbox" bind:checked={item.done} />
				{item.text}
			</label>
			{#if item.added}
				<small>{item.added.toLocaleDateString('en', { month: 'short', day: 'numeric' })}</small>
			{/if}
			<button aria-label="Remove {item.text}" onclick={() => onremove(item)}>×</button>
		</li>
	{/each}
</ul>
