<script>
	import {
		BrowserIndexedDBStorage,
		buildOptions,
		ModelSerializer
	} from 'svelte-persist-rune/options';

	let files = $persist([], 'attachments', buildOptions(ModelSerializer, BrowserIndexedDBStorage));
	const status = $persist.of(files);
	let picker;

	function attach() {
		files.push(...picker.files);
		picker.value = '';
	}

	const showing = (file) => (image) => {
		const url = URL.createObjectURL(file);
		image.src = url;
		return () => URL.revokeObjectURL(url);
	};
</script>

<section class="card attachments">
	<h2>Attachments</h2>
	<p>Each file is a record of its own in IndexedDB.</p>
	<button onclick={() => picker.click()}>Attach files</button>
	<input bind:this={picker} type="file" multiple hidden onchange={attach} />
	<ul>
		{#each files as file, at (file)}
			<li>
				{#if file.type.startsWith('image/')}<img alt="" {@attach showing(file)} />{/if}
				<span>{file.name} <small>{Math.ceil(file.size / 1000)} kB</small></span>
				<button aria-label="Remove {file.name}" onclick={() => files.splice(at, 1)}>×</button>
			</li>
		{/each}
	</ul>
	{#if status.error}<p role="alert">Not saved: {status.error.code}.</p>{/if}
</section>
