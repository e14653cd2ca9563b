// Counts how often an edit that waits in a debounce reaches IndexedDB when its page goes away.
import { OURS } from './build.js';
import { host } from './host.js';

const TRIALS = 10;
const { browser, urlOf, close } = await host([OURS]);

const WAYS = {
	reload: (page) => page.reload(),
	navigation: (page) => page.goto('about:blank'),
	'closing the tab': (page) => page.close({ runBeforeUnload: true }),
	crash: (page) => page.goto('chrome://crash').catch(() => {})
};

console.log('\n| | 10 rows | 5,000 rows | 50,000 rows |\n| --- | --- | --- | --- |');
for (const [way, leave] of Object.entries(WAYS)) {
	const cells = [];
	for (const length of [10, 5000, 50_000]) {
		const context = await browser.newContext();
		let found;
		// The first page only fills the list, and the last one counts the edits of those between.
		for (let pages = 0; pages < TRIALS + 2; pages++) {
			const page = await context.newPage();
			await page.goto(urlOf(OURS));
			found = await page.evaluate(`scenarios.unsaved(${length})`);
			await leave(page);
			await new Promise((resolve) => setTimeout(resolve, 500));
			await page.close();
		}
		cells.push(`${found} of ${TRIALS}`);
		await context.close();
	}
	console.log(`| ${way} | ${cells.join(' | ')} |`);
}
await close();
