// The newest SvelteKit, from the packed package, with the set-up of the README.
import { writeFileSync } from 'node:fs';
import { beforeAll } from 'vitest';
import { useAppPages } from '../support/app-pages.js';
import { installApp } from '../support/apps.js';
import { EXAMPLES } from '../support/examples.js';
import { testKitApp } from '../support/kit-app.js';

const app = {};
beforeAll(async () => {
	app.folder = await installApp('kit3', { source: 'kit-src' });
	const config = EXAMPLES['vite.config.js'].replace('persist()', 'persist({ inspector: true })');
	writeFileSync(`${app.folder}/vite.config.js`, config);
});

testKitApp(useAppPages(), app, { hasInspector: true, hydratesSlowly: true });
