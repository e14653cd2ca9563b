<script>
	import { resetAll } from 'svelte-persist-rune';
	import { BrowserIndexedDBStorage } from 'svelte-persist-rune/options';
	import { MediaQuery } from 'svelte/reactivity';
	import { z } from 'zod/mini';
	import List from './list.svelte';
	import { todos } from './todos.svelte.js';

	const prefersDark = new MediaQuery('prefers-color-scheme: dark');
	let chosenTheme = $persist(null, 'theme', { writeInitial: false });
	const theme = $derived(chosenTheme ?? (prefersDark.current ? 'dark' : 'light'));

	let draft = $persist('', 'draft', { debounce: 300, schema: z.string() });

	const handles = [todos.status, $persist.of(draft), $persist.of(chosenTheme)];
	const status = $derived.by(() => {
		const { key, code } = handles.find(({ error }) => error)?.error ?? {};
		if (!code) return handles.some(({ pending }) => pending) ? 'Saving…' : 'Saved';
		if (code === 'quota_exceeded') return 'Not saved: the storage is full.';
		if (code === 'write_failed' || code === 'unserializable') return `Not saved: ${key}.`;
		return `Could not load: ${key}. What was stored is kept.`;
	});

	const logOut = () => Promise.all([resetAll(), resetAll(BrowserIndexedDBStorage)]);

	function add(event) {
		event.preventDefault();
		if (draft.trim()) todos.add(draft.trim());
		draft = '';
	}
</script>

<main class="board" style:color-scheme={theme}>
	<header>
		<h2>{todos.left} to do</h2>
		<button disabled={!todos.history.canUndo} onclick={todos.history.undo}>Undo</button>
		<button disabled={!todos.history.canRedo} onclick={todos.history.redo}>Redo</button>
		<button onclick={() => (chosenTheme = theme === 'dark' ? 'light' : 'dark')}>
			{theme === 'dark' ? 'Light' : 'Dark'}
		</button>
	</header>

	<form onsubmit={add}>
		<input bind:value={draft} placeholder="A draft is kept too" aria-label="New todo" />
		<button class="primary">Add</button>
	</form>
	<p class="status">
		<small>{status}</small>
		<button onclick={logOut}>Log out</button>
	</p>

	<List bind:items={todos.items} onremove={(item) => todos.remove(item)} />
</main>
