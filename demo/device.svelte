<script>
	import { HocuspocusProvider } from '@hocuspocus/provider';
	import { fromYjs } from 'svelte-persist-rune/yjs';
	import { IndexeddbPersistence } from 'y-indexeddb';
	import * as Y from 'yjs';
	import List from './list.svelte';

	const device = new URLSearchParams(location.search).get('device');
	let status = $state('connecting');

	const doc = new Y.Doc();
	const provider = new HocuspocusProvider({
		url: `ws://127.0.0.1:${import.meta.env.SYNC_PORT}`,
		name: 'demo',
		document: doc,
		onStatus: (event) => (status = event.status)
	});
	// Both devices are in one browser here, so each needs a local copy of its own.
	const persistence = new IndexeddbPersistence(`demo-${device}`, doc);

	const FIRST = [
		{ id: 1, text: 'Take one device offline', done: false },
		{ id: 2, text: 'Change both', done: false }
	];
	let todos = $persist(FIRST, 'todos', fromYjs(doc, { persistence }));
	let draft = $state('');

	function add(event) {
		event.preventDefault();
		if (draft.trim()) todos.push({ id: crypto.randomUUID(), text: draft.trim(), done: false });
		draft = '';
	}

	const onchange = (event) =>
		event.currentTarget.checked ? provider.connect() : provider.disconnect();
</script>

<main class="board">
	<header>
		<h2>{device}</h2>
		<label class="switch"><input type="checkbox" role="switch" checked {onchange} /> Online</label>
	</header>
	<form onsubmit={add}>
		<input bind:value={draft} aria-label="New todo" />
		<button class="primary">Add</button>
	</form>
	<p class="status">
		<small>
			{status === 'connected' ? 'Connected' : 'Offline. Edits are kept on this device.'}
		</small>
	</p>
	<List bind:items={todos} onremove={(item) => todos.splice(todos.indexOf(item), 1)} />
</main>
