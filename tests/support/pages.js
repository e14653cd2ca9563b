import { inject } from 'vitest';
import { writeSource } from './publish.js';

export const pages = inject('pages');

/** Puts source text where a dev server compiles it, and gives its URL. */
export const publish = (source, extension, app = '/') =>
	app + writeSource(pages.roots[app], source, extension);
