import { svelte } from '@sveltejs/vite-plugin-svelte';
import persist from 'svelte-persist-rune/vite';

export default {
	plugins: [svelte({ configFile: false }), persist({ inspector: true })],
	// Here the package is the checkout itself and no dependency, so it is not pre-bundled.
	optimizeDeps: { exclude: ['svelte-persist-rune'] }
};
