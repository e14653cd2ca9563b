<script>
	import { exportValues, importValues } from 'svelte-persist-rune/transfer';
	import { todos } from './todos.svelte.js';

	const handles = [todos.status];
	let picker;
	let message = $state('');

	async function download() {
		const file = new Blob([await exportValues(handles)], { type: 'application/json' });
		const href = URL.createObjectURL(file);
		Object.assign(document.createElement('a'), { href, download: 'todos.json' }).click();
		setTimeout(() => URL.revokeObjectURL(href), 60_000);
		return 'Exported.';
	}

	async function restore() {
		const [file] = picker.files;
		picker.value = '';
		const { imported } = await importValues(handles, await file.text());
		return imported.length ? 'Imported.' : 'The file has no todos. Nothing was changed.';
	}

	const reporting = (task) => async () =>
		(message = await task().catch((error) => error.message.split('\n')[0]));
</script>

<section class="card">
	<h2>Backup</h2>
	<p>The todos as a file, for another browser. It is not encrypted.</p>
	<button onclick={reporting(download)}>Export todos</button>
	<button onclick={() => picker.click()}>Import todos</button>
	<input bind:this={picker} type="file" accept=".json" hidden onchange={reporting(restore)} />
	<output>{message}</output>
</section>
