import { createHash } from 'node:crypto';
import { existsSync, writeFileSync } from 'node:fs';

/** Writes source text into a folder, under a name that follows from it, and gives that name. */
export function writeSource(folder, source, extension) {
	const name = `${createHash('sha1').update(source).digest('hex')}.${extension}`;
	if (!existsSync(`${folder}/${name}`)) writeFileSync(`${folder}/${name}`, source);
	return name;
}

/** The module that exports a function of a test, for a page to call. */
export const taskModule = (task) => `import * as lib from './lib.js';\nexport default ${task}`;

/** The same, with the names of `later-entries.js` as `later`, and its storages as imports. */
export const laterTaskModule = (task) => `import * as later from './later-entries.js';
	import { UrlStorage, UrlStorageFactory } from 'svelte-persist-rune/url';
	import { fromYjs } from 'svelte-persist-rune/yjs';
	${taskModule(task)}`;
