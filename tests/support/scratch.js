import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Gives the tests a folder outside the checkout, and returns the function that removes it. */
export function provideScratch(project) {
	const scratch = mkdtempSync(join(tmpdir(), 'svelte-persist-rune-'));
	project.provide('scratch', scratch);
	return () => void (process.env.KEEP_APPS || rmSync(scratch, { recursive: true, force: true }));
}
