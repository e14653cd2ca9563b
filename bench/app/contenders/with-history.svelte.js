import { createHistory } from 'svelte-persist-rune/history';
import * as plain from './svelte-persist-rune.svelte.js';

export function list(key) {
	const state = plain.list(key);
	return { ...state, history: createHistory(state.getHandle()) };
}
