import {
	BrowserIndexedDBStorage,
	buildOptions,
	ModelSerializer
} from 'svelte-persist-rune/options';

export async function openNotes() {
	const notes = $persist([], 'notes', buildOptions(ModelSerializer, BrowserIndexedDBStorage));
	const { loaded, flush } = $persist.of(notes);
	await loaded;
	return {
		notes,
		add: (more) => (notes.push(...more), flush()),
		retitle: (at, title) => ((notes[at].title = title), flush())
	};
}
