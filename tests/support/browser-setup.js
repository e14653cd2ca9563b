import { chromiumPath } from './chromium.js';
import { servePages } from './page-server.js';
import { provideScratch } from './scratch.js';

export default async function setup(project) {
	chromiumPath();
	const { pages, close } = await servePages();
	project.provide('pages', pages);
	const removeScratch = provideScratch(project);
	return () => close().then(removeScratch);
}
