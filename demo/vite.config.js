import { svelte } from '@sveltejs/vite-plugin-svelte';
import { spawn } from 'node:child_process';
import persist from 'svelte-persist-rune/vite';

const PORT = process.env.SYNC_PORT ?? '1234';

/** Runs the sync server beside Vite, on the Node that it brings. */
const syncServer = {
	name: 'sync-server',
	configureServer({ httpServer }) {
		const cwd = `${import.meta.dirname}/server`;
		const options = { cwd, env: { PORT }, stdio: 'inherit' };
		const server = spawn(`${cwd}/node_modules/node/bin/node`, ['server.js'], options);
		httpServer.on('close', () => server.kill());
		process.on('exit', () => server.kill());
	}
};

export default ({ mode }) => ({
	plugins: [
		svelte({ configFile: false }),
		persist({ inspector: mode !== 'devices' }),
		mode === 'devices' && syncServer
	],
	define: { 'import.meta.env.SYNC_PORT': PORT },
	// Here the package is the checkout itself and no dependency, so it is not pre-bundled.
	optimizeDeps: { exclude: ['svelte-persist-rune'], include: ['fractional-indexing'] }
});
