<script>
	import Stored from './stored.svelte';
</script>

<main class="page">
	<h1>let value = <b>$persist</b>(initial, 'key')</h1>
	<p>Two windows of one app. Allow storing, change either, then reload.</p>
	<div class="windows">
		<iframe title="First window" src="?window"></iframe>
		<iframe title="Second window" src="?window"></iframe>
	</div>
	<Stored />
</main>
