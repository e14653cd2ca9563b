import puppeteer from 'puppeteer-core';

export async function start(programs) {
	const browser = await puppeteer.launch({
		browser: 'firefox',
		executablePath: programs.browser,
		// Under automation, Firefox turns its limit on updates of history off.
		extraPrefsFirefox: {
			'dom.navigation.navigationRateLimit.count': 200,
			'dom.navigation.locationChangeRateLimit.count': 200
		}
	});
	async function newPage(context, type = 'window') {
		const page = await context.newPage({ type });
		return {
			evaluate: (expression) => page.evaluate(expression),
			goto: (url) => page.goto(url),
			reload: () => page.reload(),
			back: () => page.evaluate('history.back()'),
			close: () => page.close()
		};
	}
	return {
		async newProfile() {
			const context = await browser.createBrowserContext();
			return { newPage: (type) => newPage(context, type), close: () => context.close() };
		},
		close: () => browser.close()
	};
}
