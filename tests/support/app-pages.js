import { expect } from 'vitest';
import { useBrowser } from './browser.js';

export const SLOW = { timeout: 240_000 };

/** A browser for the tests of a file, with what they ask of an app's pages. */
export function useAppPages() {
	const browser = useBrowser();
	const shows = (selector, text) => expect.poll(() => browser.page.innerText(selector)).toBe(text);
	return {
		browser,
		shows,
		problems: () => browser.page.logs.filter((line) => !line.startsWith('debug')),
		async expectLibraryToPersist(reload) {
			await browser.page.click('#widget');
			await reload();
			await shows('#widget', 'Clicks 1 10');
		}
	};
}
