import { mount } from 'svelte';

/** Each demo is a page with two frames. */
function load() {
	const query = new URLSearchParams(location.search);
	if (import.meta.env.MODE === 'devices') {
		return query.has('device') ? import('./device.svelte') : import('./devices.svelte');
	}
	return query.has('window') ? import('./board.svelte') : import('./windows.svelte');
}

mount((await load()).default, { target: document.body });
