import { expect, test } from 'vitest';
import { publish, useBrowser } from '../../support/browser.js';
import { BREAK_OPEN, declare } from '../../support/connections.js';

const chromium = useBrowser();

test('when no frame helps either, the error says to reload', async () => {
	await chromium.run(declare);
	await chromium.page.evaluate('save(1)');
	await chromium.page.evaluate(`connections.forEach((db) => db.close()); ${BREAK_OPEN};
		void Object.defineProperty(HTMLIFrameElement.prototype, 'contentWindow', { get: () => window })`);
	expect(await chromium.page.evaluate('save(2)')).toContain('reload the page');
});

test('a worker stores a debounced edit', async () => {
	const script = publish(
		`import { BrowserIndexedDBStorage } from 'svelte-persist-rune/options';
		const box = $persist({ n: 0 }, 'k', { ...BrowserIndexedDBStorage, debounce: 20 });
		$persist.of(box).loaded.then(() => (box.n = 7));`,
		'svelte.js'
	);
	await chromium.run(declare);
	await chromium.page.evaluate(
		`void (window.worker = new Worker('${script}', { type: 'module' }))`
	);
	await expect.poll(() => chromium.page.evaluate('box.n')).toBe(7);
});
