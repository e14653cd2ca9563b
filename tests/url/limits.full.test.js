import { expect, test } from 'vitest';
import { inEachBrowser } from '../support/engines/index.js';
import { declareField } from '../support/later-entries.js';

inEachBrowser((browser) => {
	test('when other code has used up the limit, `flush()` waits until the edit is in the address', async () => {
		const page = await browser.open();
		await declareField(page, "0, 'n', { ...UrlStorage, onError }");
		const result = await page.evaluate(`(async () => {
			let isLimited = false;
			for (let n = 0; n < 1500 && !isLimited; n++) {
				try {
					history.replaceState(null, '', '?other=' + n);
				} catch {}
				isLimited = location.search !== '?other=' + n;
			}
			box.value = 1;
			await box.handle.flush();
			return [isLimited, new URL(location.href).searchParams.get('n'), lib.errors];
		})()`);
		expect(result).toEqual([true, '1', []]);
	});
});
