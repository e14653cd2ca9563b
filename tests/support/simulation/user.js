import { idOf } from './tab.js';
import { demand } from './world.js';

/** Edits one tab, and remembers what must therefore be in the value. Each removes only its own rows. */
export class User {
	edits = { added: [], removed: [], count: 0 };
	confirmed = this.edits;

	constructor(name, tab, idField = 'id') {
		Object.assign(this, { name, tab, idField });
	}

	act(world) {
		const { tab, name, edits } = this;
		const { rows, counts } = tab.value;
		const action = world.random(3);
		if (action === 0) {
			const id = `${name}:${edits.added.length}`;
			this.edits = { ...edits, added: [...edits.added, id] };
			tab.edit({ rows: rows.toSpliced(world.random(rows.length + 1), 0, { [this.idField]: id }) });
		} else if (action === 1) {
			this.edits = { ...edits, count: edits.count + 1 };
			tab.edit({ counts: { ...counts, [name]: this.edits.count } });
		} else {
			const row = rows.find((each) => edits.added.includes(idOf(each)));
			if (!row) return;
			this.edits = { ...edits, removed: [...edits.removed, idOf(row)] };
			tab.edit({ rows: rows.filter((each) => each !== row) });
		}
	}

	async flush(onConfirmed) {
		const { edits } = this;
		if (!(await this.tab.flush())) return;
		this.confirmed = edits;
		onConfirmed();
	}

	/** What is wrong with a value that should hold these edits, if anything. */
	missing({ rows, counts }, { added, removed, count } = this.confirmed) {
		const ids = rows.map(idOf);
		const lost = added.find((id) => !this.edits.removed.includes(id) && !ids.includes(id));
		const back = removed.find((id) => ids.includes(id));
		if (lost) return `the row ${lost} is gone`;
		if (back) return `the row ${back} is back`;
		if ((counts[this.name] ?? 0) < count) return `the count of ${this.name} is too low`;
		if (new Set(ids).size < ids.length) return 'a row is there twice';
	}

	expectIn(value, edits) {
		const problem = this.missing(value, edits);
		demand(!problem, problem);
	}
}

export function expectAgreement(users, value) {
	for (const { tab, name } of users.filter(({ tab }) => tab.isOpen)) {
		demand(
			JSON.stringify(tab.value) === JSON.stringify(value),
			`tab ${name} differs from the storage`
		);
	}
}
