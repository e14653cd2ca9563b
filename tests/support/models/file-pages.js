import { beforeAll, expect } from 'vitest';
import { buildFiles, openBox, play } from './index.js';

let url;

export const useFiles = () => beforeAll(async () => void (url = await buildFiles()));

export const filesUrl = () => url;

/** What `read` gives for `photo(content)`. */
export const photo = (content, name = 'photo.png') => `${name}|image/png|7|${content}`;

/** Adds to a page the means to run statements in it, and declares `box` with these arguments. */
export async function withBox(page, given) {
	const tab = {
		page,
		run: (code) => play(page, code),
		/** Runs statements, and waits until their edits are stored. */
		save: (code) => play(page, `${code}; await box.h.flush()`),
		value: () => play(page, 'return read(box.v)'),
		files: () => play(page, 'return countFiles()'),
		becomes: (code, value) => expect.poll(() => play(page, `return ${code}`)).toEqual(value),
		async reload(next = given) {
			await openBox(page, url, next);
			return tab;
		}
	};
	return tab.reload();
}
