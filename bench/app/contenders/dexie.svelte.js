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
