import { chromiumPath } from './chromium.js';
import { findEngines } from './engines/install.js';
import { servePages } from './page-server.js';
import { provideScratch } from './scratch.js';

export default async function setup(project) {
	chromiumPath();
	const { engines, notice } = findEngines();
	project.provide('engines', engines);
	const { pages, close } = await servePages();
	project.provide('pages', pages);
	const removeScratch = provideScratch(project);
	return async () => {
		await close();
		removeScratch();
		if (notice) console.warn(`\n${notice} Their tests did not run.`);
	};
}
