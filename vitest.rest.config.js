import { readdirSync, readFileSync } from 'node:fs';
import { defineConfig } from 'vitest/config';
import { ONLY_IN_FULL, project, SHARED } from './vitest.config.js';

const FOR_EACH_BROWSER = readdirSync('tests', { recursive: true })
	.map((name) => `tests/${name.replaceAll('\\', '/')}`)
	.filter((file) => file.endsWith('.test.js'))
	.filter((file) => readFileSync(file, 'utf8').includes('inEachBrowser('));

/** What `npm test` leaves out: Firefox and WebKit, the other apps, and the slowest comparisons. */
export default defineConfig({
	test: {
		...SHARED,
		projects: [project('rest', 'rest', { include: [ONLY_IN_FULL, ...FOR_EACH_BROWSER] })]
	}
});
