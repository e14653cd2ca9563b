<script>
	import { untrack } from 'svelte';

	let { create, key, shown } = $props();
	export const list = untrack(() => create(key, []));
</script>

<ul>
	{#each shown ? list.get().slice(0, shown) : list.get() as row (row.id)}
		<li><input type="checkbox" checked={row.done} /> {row.title} <b>{row.count}</b></li>
	{/each}
</ul>
