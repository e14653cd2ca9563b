import { makeRows } from './measures.js';

const newRow = (n) => ({ ...makeRows(1)[0], id: 1e6 + n });

/** Each kind of edit. `at` is the index and the id of a row that was not edited yet. */
export const KINDS = {
	toggle: (state, at) => state.edit((rows) => (rows[at].done = !rows[at].done)),
	push: (state, at) => state.edit((rows) => rows.push(newRow(at))),
	unshift: (state, at) => state.edit((rows) => rows.unshift(newRow(at))),
	splice: (state, at) => state.edit((rows) => rows.splice(at, 1)),
	filter: (state, at) => state.set(state.get().filter((row) => row.id !== at)),
	spread: (state, at) => state.set([...state.get(), newRow(at)]),
	map: (state, at) =>
		state.set(state.get().map((row) => (row.id === at ? { ...row, done: !row.done } : row)))
};
