import { expect, test } from 'vitest';
import { SLOW } from '../support/app-pages.js';
import { installApp, shell } from '../support/apps.js';
import { writeExamples } from '../support/examples.js';

test('resetPersisted works in a Vitest project: in Node, jsdom and happy-dom', SLOW, async () => {
	const folder = await installApp('vitest', { usesLibrary: false });
	writeExamples(`${folder}/src`, ['todos.svelte.js', 'todos.test.js']);
	expect(await shell('npm test', folder)).toMatch(/Tests +28 passed \(28\)/);
});
