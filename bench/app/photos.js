import { demand, heap, repeat, settle, time } from './measures.js';

function makePhoto(size) {
	const bytes = new Uint8Array(size);
	for (let at = 0; at < size; at += 65_536) crypto.getRandomValues(bytes.subarray(at, at + 65_536));
	return new File([bytes], 'photo.jpg', { type: 'image/jpeg' });
}

const makeNote = (id, size) => ({ id, title: `Note ${id}`, photo: size ? makePhoto(size) : null });

/** Notes on IndexedDB. A contender's `openNotes` gives `{ notes, add(notes), retitle(at, title) }`. */
export const photos = ({ openNotes }) => ({
	/** Runs in the page before. */
	async preparePhotos(length, size) {
		const { add } = await openNotes();
		await add(Array.from({ length }, (_, id) => makeNote(id, size)));
	},

	async photos(length, size) {
		const empty = heap();
		let list;
		const load = await time(async () => (list = await openNotes()));
		await settle();
		const memory = heap() - empty;
		demand((list.notes[length - 1].photo?.size ?? 0) === size, 'load its notes');
		const edit = await repeat(61, (n) => list.retitle((n * 97) % length, `Title ${n}`));
		const more = Array.from({ length: 15 }, (_, n) => makeNote(length + n, 2e6));
		const add = await repeat(more.length, (n) => list.add([more[n]]));
		demand((await openNotes()).notes.at(-1).photo.size === 2e6, 'store its photos');
		const figures = Object.entries({ load, memory, edit, add });
		return Object.fromEntries(
			figures.map(([name, ms]) => [`photos ${name} ${length} ${size}`, ms])
		);
	}
});
