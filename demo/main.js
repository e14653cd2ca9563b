import { mount } from 'svelte';

const PAGES = {
	window: () => import('./board.svelte'),
	devices: () => import('./devices.svelte'),
	device: () => import('./device.svelte')
};

const query = new URLSearchParams(location.search);
const name = Object.keys(PAGES).find((each) => query.has(each));
const page = name ? PAGES[name]() : import('./windows.svelte');
mount((await page).default, { target: document.body });
