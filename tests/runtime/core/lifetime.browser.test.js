// What becomes of a waiting edit when components come and go.
import { expect, test } from 'vitest';
import { publish, useBrowser } from '../../support/browser.js';

const browser = useBrowser();
const { run } = browser;

test.each(['', '...lib.BrowserSessionStorage,', '...lib.BrowserCookieStorage,'])(
	'the successor in a key block starts with the waiting edit, with "%s"',
	async (storage) => {
		const form = publish(
			`<script>
				import * as lib from './lib.js';
				let text = $persist('', 'k', { ${storage} debounce: 60_000 });
				(window.firstReads ??= []).push(text);
			</script><input bind:value={text} />`,
			'svelte'
		);
		await browser.page.mount(`<script>
			import Form from '${form}';
			let n = $state(0);
		</script><button onclick={() => n++}>next</button>{#key n}<Form />{/key}`);
		await browser.page.fill('input', 'draft');
		await browser.page.click('button');
		expect(await browser.page.evaluate('firstReads')).toEqual(['', 'draft']);
	}
);

test.each([
	['a promise of its function', 'async () => stop', 1, []],
	['a promise that rejects', 'async () => { throw Error("no listener"); }', 0, ['read_failed']],
	['a function that throws', '() => () => { stop(); throw Error("no way out"); }', 1, []],
	['nothing', '() => {}', 0, []]
])('an unmount stores the edit if `storageSubscribe` gives %s', async (_, code, stops, errors) => {
	await browser.page.mount(`<script>
		import { onError } from './lib.js';
		window.stops = 0;
		const stop = () => void window.stops++;
		export const v = $persist({ n: 0 }, 'k', {
			storageRead: (key) => sessionStorage.getItem(key),
			storageWrite: (key, text) => sessionStorage.setItem(key, text),
			storageSubscribe: ${code},
			debounce: 60_000,
			onError
		});
	</script>`);
	const result = await run(async () => {
		window.app.v.n = 1;
		await lib.tick();
		await lib.unmount(window.app);
		await lib.sleep();
		return [sessionStorage.k, window.stops, lib.errors];
	});
	expect(result).toEqual(['{"n":1}', stops, errors]);
});
