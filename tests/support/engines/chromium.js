import { launch } from '../chromium.js';

export async function start() {
	// Playwright turns the back/forward cache off, and the limit on updates of history.
	const browser = await launch({
		ignoreDefaultArgs: ['--disable-back-forward-cache', '--disable-ipc-flooding-protection']
	});
	async function newPage(context) {
		const page = await context.newPage();
		// Playwright's own `evaluate` does not know a page that has come back from that cache.
		const client = await context.newCDPSession(page);
		return {
			async evaluate(expression) {
				const options = { expression, awaitPromise: true };
				const { result, exceptionDetails } = await client.send('Runtime.evaluate', options);
				if (exceptionDetails) throw new Error(exceptionDetails.exception?.description);
				return result.value;
			},
			goto: (url) => page.goto(url),
			reload: () => page.reload(),
			back: () => page.goBack({ waitUntil: 'commit' }),
			close: () => Promise.all([page.waitForEvent('close'), page.close({ runBeforeUnload: true })])
		};
	}
	return {
		async newProfile() {
			const context = await browser.newContext();
			return { newPage: () => newPage(context), close: () => context.close() };
		},
		close: () => browser.close()
	};
}
