import { createApp, installCurrent } from './page-server.js';
import { provideScratch } from './scratch.js';

export default function setup(project) {
	const root = createApp(project.name, installCurrent);
	project.provide('pages', { root, roots: { '/': root } });
	return provideScratch(project);
}
