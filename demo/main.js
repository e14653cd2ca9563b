import { mount } from 'svelte';

const page = location.search === '?window' ? import('./board.svelte') : import('./windows.svelte');
mount((await page).default, { target: document.body });
