import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromiumPath } from './chromium.js';
import { servePages } from './page-server.js';

export default async function setup(project) {
	chromiumPath();
	const { pages, close } = await servePages();
	project.provide('pages', pages);
	const scratch = mkdtempSync(join(tmpdir(), 'svelte-persist-rune-'));
	project.provide('scratch', scratch);
	return async () => {
		await close();
		if (!process.env.KEEP_APPS) rmSync(scratch, { recursive: true, force: true });
	};
}
