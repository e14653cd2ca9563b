import Dexie from 'dexie';

/** Rows that are held in `$state`, and put by hand. */
export async function open() {
	const db = new Dexie('dexie');
	db.version(1).stores({ rows: 'id' });
	const rows = $state(await db.rows.toArray());
	return {
		rows,
		fill: (all) => db.rows.bulkPut(all),
		bump: (at) => (rows[at].count++, db.rows.put($state.snapshot(rows[at])))
	};
}

export async function openNotes() {
	const db = new Dexie('notes');
	db.version(1).stores({ notes: 'id' });
	const notes = $state(await db.notes.toArray());
	return {
		notes,
		add: (more) => (notes.push(...more), db.notes.bulkPut(more)),
		retitle: (at, title) => ((notes[at].title = title), db.notes.update(notes[at].id, { title }))
	};
}
