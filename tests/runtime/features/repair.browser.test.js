// Edits that did not overlap are never altered.
import { expect, test } from 'vitest';
import { useBrowser } from '../../support/browser.js';

const browser = useBrowser();
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

function declare() {
	const tags = $persist([], 'k');
	window.tags = tags;
	window.toggle = (tag) =>
		void (tags.includes(tag) ? tags.splice(tags.indexOf(tag), 1) : tags.push(tag));
}

/** @param steps For each, the tab and the tag that it toggles. `!` reloads that tab. */
async function takeTurns(steps, apart) {
	const tabs = { A: browser.page, B: await browser.open() };
	for (const page of Object.values(tabs)) await page.run(declare);
	for (const [tab, tag] of steps.split(' ')) {
		await pause(apart);
		if (tag === '!') await tabs[tab].reload().then(() => tabs[tab].run(declare));
		else await tabs[tab].evaluate(`toggle('${tag}')`);
	}
	// A repair would have come by now.
	await pause(1000);
	const found = Object.values(tabs).map((page) => page.evaluate('[tags.join(), localStorage.k]'));
	return Promise.all(found);
}

test.each([
	['Aa Ba B! Bb', 500, ['b']],
	['Aa Ba Ab Bb Ab Aa', 1300, ['b', 'a']],
	['Aa Ba Aa Ba A! Ab Ba', 200, ['b', 'a']]
])('the turns %s, %i ms apart, end as %j', async (steps, apart, wanted) => {
	const both = Array(2).fill([wanted.join(), JSON.stringify(wanted)]);
	expect(await takeTurns(steps, apart)).toEqual(both);
});

test('a text that was taken back stays away after its entry was removed', async () => {
	const result = await browser.run(async () => {
		const v = $persist({ text: '' }, 'k');
		await lib.sleep();
		v.text = 'hello';
		await lib.sleep(100);
		localStorage.removeItem('k');
		v.text = '';
		await lib.sleep(1000);
		return [v.text, localStorage.k];
	});
	expect(result).toEqual(['', '{"text":""}']);
});
