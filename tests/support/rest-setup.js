import { setUpBrowsers } from './browser-setup.js';
import { findEngines } from './engines/install.js';

export default async function setup(project) {
	const { engines, notice } = findEngines();
	const tearDown = await setUpBrowsers(project, { firefox: null, webkit: null, ...engines });
	return async () => {
		await tearDown();
		if (notice) console.warn(`\n${notice} Their tests did not run.`);
	};
}
