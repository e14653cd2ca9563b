import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** The consumer apps take longest. Started last, they would leave the other worker idle. */
class AppsFirst extends BaseSequencer {
	async sort(files) {
		const isApp = ({ moduleId }) => /\/tests\/(apps|sv-addon)\//.test(moduleId);
		return (await super.sort(files)).sort((a, b) => isApp(b) - isApp(a));
	}
}

export const project = (name, setup, files) => ({
	extends: true,
	test: { name, globalSetup: `tests/support/${setup}-setup.js`, ...files }
});
const IN_BROWSER = 'tests/**/*.browser.test.js';
export const ONLY_IN_FULL = 'tests/**/*.full.test.js';
const WITH_BUILDS = 'tests/**/*.build.test.js';

export const SHARED = {
	testTimeout: 60_000,
	hookTimeout: 300_000,
	expect: { requireAssertions: true, poll: { timeout: 10_000, interval: 25 } },
	sequence: { sequencer: AppsFirst },
	maxWorkers: 2
};

/** `npm test`. The other tests are in `vitest.rest.config.js`. */
export default defineConfig({
	test: {
		...SHARED,
		// A browser test waits for much of its time.
		maxWorkers: 3,
		projects: [
			project('unit', 'node', {
				include: ['tests/**/*.test.js'],
				exclude: [IN_BROWSER, WITH_BUILDS, ONLY_IN_FULL]
			}),
			project('build', 'node', { include: [WITH_BUILDS] }),
			project('browser', 'browser', { include: [IN_BROWSER], isolate: false })
		]
	}
});
