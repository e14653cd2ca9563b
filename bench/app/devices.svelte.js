import { tick } from 'svelte';
import { fromYjs } from 'svelte-persist-rune/yjs';
import * as Y from 'yjs';
import { demand, heap, makeRows, repeat, settle, time, total } from './measures.js';

const toMap = (row) => new Y.Map(Object.entries(row));

/** Each opens the rows of a document. By hand, they are a `Y.Array` of `Y.Map`s, read once. */
const WAYS = {
	yjs(doc) {
		const rows = $persist([], 'rows', fromYjs(doc));
		return {
			read: () => rows,
			add: (all) => all.forEach((row) => rows.push(row)),
			remove: () => rows.pop(),
			bump: (at) => rows[at].count++
		};
	},
	'yjs by hand'(doc) {
		const rows = doc.getArray('rows');
		rows.toJSON();
		return {
			read: () => rows.toJSON(),
			add: (all) => rows.push(all.map(toMap)),
			remove: () => rows.delete(rows.length - 1),
			bump: (at) => rows.get(at).set('count', rows.get(at).get('count') + 1)
		};
	}
};

let saved;

export const devices = {
	/** The load applies the document's update, as a provider or the local copy would. */
	async synced(way, size) {
		saved = await (async () => {
			const source = new Y.Doc();
			WAYS[way](source).add(makeRows(size));
			await settle();
			return Y.encodeStateAsUpdate(source);
		})();

		await settle();
		const empty = heap();
		const doc = new Y.Doc();
		let rows;
		const load = await time(() => (Y.applyUpdate(doc, saved), (rows = WAYS[way](doc))));
		await settle();
		const memory = heap() - empty;
		let sent = 0;
		doc.on('update', (update) => (sent = Math.max(sent, update.length)));
		const edit = await repeat(21, (n) => rows.bump((n * 97) % size));
		demand(sent > 0 && total(rows.read()) === 21, 'store its edits');
		const figures = { load, edit, memory, sent, size: saved.length / 1000 };
		return Object.fromEntries(
			Object.entries(figures).map(([name, value]) => [`${way} ${name} ${size}`, value])
		);
	},

	/** An edit in 200 rows, after two devices have made so many in turn. */
	async inTurn(way, ...counts) {
		const docs = [new Y.Doc(), new Y.Doc()];
		let heard = [];
		for (const doc of docs)
			doc.on('update', (update, origin) => origin !== 'network' && heard.push(update));
		const lists = docs.map(WAYS[way]);
		async function deliver(to) {
			await tick();
			for (const update of heard) Y.applyUpdate(docs[to], update, 'network');
			heard = [];
			await tick();
		}
		lists[0].add(makeRows(200));
		await deliver(1);

		const figures = {};
		let edits = 0;
		for (const count of counts) {
			const times = [];
			for (; edits < count; edits++) {
				const edit = () => lists[edits % 2].bump((edits * 97) % 199);
				if (edits < count - 200) edit();
				else times.push(await time(edit));
				await deliver(1 - (edits % 2));
			}
			figures[`${way} in turn ${count}`] = times.reduce((a, b) => a + b) / times.length;
		}
		demand(
			lists.every((list) => total(list.read()) === edits),
			'store its edits'
		);
		return figures;
	},

	/** The document's size in KB, after so many rows were each added and then removed. */
	async churned(way, times) {
		const doc = new Y.Doc();
		const rows = WAYS[way](doc);
		const [row] = makeRows(1);
		for (let id = 0; id < times; id++) {
			rows.add([{ ...row, id }]);
			await tick();
			rows.remove();
			await tick();
		}
		demand(Y.getState(doc.store, doc.clientID) >= times, 'store its rows');
		return { [`${way} churn ${times}`]: Y.encodeStateAsUpdate(doc).length / 1000 };
	}
};
