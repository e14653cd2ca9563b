import { execSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import own from '../package.json' with { type: 'json' };

export const PACKAGE = 'svelte-persist-rune';

/**
 * What goes into the app's `package.json`. An add-on that runs from a checkout packs that checkout into
 * the app: a link would bring a second copy of Svelte, and the version need not be on npm.
 */
export function versionFor(app: string): string {
	const checkout = fileURLToPath(new URL('../..', import.meta.url));
	const manifest = join(checkout, 'package.json');
	const { name, version } = existsSync(manifest) ? JSON.parse(readFileSync(manifest, 'utf8')) : own;
	if (name !== PACKAGE) return `^${own.version}`;

	pack(checkout, join(app, 'vendor'));
	return `file:vendor/${PACKAGE}-${version}.tgz`;
}

/** From a copy without scripts, since npm would otherwise build the checkout again, and this add-on with it. */
function pack(checkout: string, into: string): void {
	const copy = mkdtempSync(join(tmpdir(), `${PACKAGE}-`));
	try {
		const manifest = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));
		for (const part of [...manifest.files, 'README.md', 'LICENSE']) {
			cpSync(join(checkout, part), join(copy, part), { recursive: true });
		}
		writeFileSync(
			join(copy, 'package.json'),
			JSON.stringify({ ...manifest, scripts: {} }, null, '\t')
		);
		execSync('npm pack --silent', { cwd: copy });
		const name = `${PACKAGE}-${manifest.version}.tgz`;
		cpSync(join(copy, name), join(into, name));
	} finally {
		rmSync(copy, { recursive: true, force: true });
	}
}
