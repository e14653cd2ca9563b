import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { installRelease } from './releases.js';

/** A component and a module as a library ships them: compiled by the transform of a release. */
export async function compileLibrary(commit) {
	mkdirSync('.cache', { recursive: true });
	const folder = mkdtempSync(resolve('.cache/release-'));
	installRelease(commit)(folder);
	const { default: persist, transformModule } = await import(
		pathToFileURL(`${folder}/dist/preprocessor/index.js`)
	);
	const read = (name) => readFileSync(`fixtures/released/library/${name}`, 'utf8');
	const widget = await persist().markup({ content: read('widget.svelte'), filename: 'a.svelte' });
	const model = transformModule(read('model.svelte.js'), 'a.svelte.js');
	rmSync(folder, { recursive: true });
	return { widget: widget.code, model: model.code };
}
