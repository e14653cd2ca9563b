<script>
	import Attachments from './attachments.svelte';
	import Backup from './backup.svelte';
	import Consent from './consent.svelte';
	import Filter from './filter.svelte';
	import Stored from './stored.svelte';
	import { todos } from './todos.svelte.js';
</script>

<main class="page">
	<h1>let value = <b>$persist</b>(initial, 'key')</h1>
	<p>Two windows of one app, with {todos.left} to do. Change either, then reload.</p>
	<div class="windows">
		<iframe title="First window" src="?window"></iframe>
		<iframe title="Second window" src="?window"></iframe>
	</div>
	<Stored />
	<Filter />
	<Consent />
	<Backup />
	<Attachments />
</main>
