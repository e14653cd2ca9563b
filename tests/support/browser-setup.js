import { chromiumPath } from './chromium.js';
import { servePages } from './page-server.js';
import { provideScratch } from './scratch.js';

/** @param engines The browsers of the tests for each browser, or `null` for one that is missing. */
export async function setUpBrowsers(project, engines) {
	chromiumPath();
	project.provide('engines', engines);
	const { pages, close } = await servePages();
	project.provide('pages', pages);
	const removeScratch = provideScratch(project);
	return async () => {
		await close();
		removeScratch();
	};
}

export default (project) => setUpBrowsers(project, { chromium: {} });
