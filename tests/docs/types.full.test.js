import { writeFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { SLOW } from '../support/app-pages.js';
import { installApp, shell } from '../support/apps.js';
import { EXAMPLES, writeExamples } from '../support/examples.js';

const IMPORTED = [
	'@internationalized/date zod unstorage vitest esbuild @eslint/js eslint-plugin-svelte typescript-eslint yjs y-indexeddb lib0 sveltekit-superforms',
	...['provider', 'server', 'extension-database', 'extension-redis'].map(
		(name) => `@hocuspocus/${name}`
	)
].join(' ');

let folder;
beforeAll(async () => {
	folder = await installApp('kit3', { source: 'kit-src', more: `${IMPORTED} @types/node@20` });
	writeExamples(folder, ['vite.config.js']);
});

test('a SvelteKit 3 app passes svelte-check', SLOW, async () => {
	expect(await shell('npm run check', folder)).toMatch(/0 errors (and )?0 warnings/i);
});

test('so does every example of the docs', SLOW, async () => {
	writeExamples(`${folder}/src/routes/docs`);
	writeFileSync(
		`${folder}/src/routes/docs/wrong.svelte.js`,
		`import { buildUrl, parseUrl } from 'svelte-persist-rune/kit/url';
		import { filtersHandle } from './products.svelte.js';
		export const n = $persist(0, 'k').length;
		buildUrl(filtersHandle, { page: 'two' });
		parseUrl(filtersHandle, '/').missing;`
	);
	// The examples are JavaScript, so their parameters and empty lists have no types.
	const compilerOptions = { allowJs: true, checkJs: true, strict: false, skipLibCheck: true };
	const config = { extends: '$app/tsconfig', compilerOptions, include: ['src'] };
	writeFileSync(`${folder}/tsconfig.json`, JSON.stringify(config));

	const { message } = await shell(
		'npx svelte-kit sync && npx svelte-check --output machine',
		folder
	).catch((error) => error);
	expect(Object.keys(EXAMPLES).length).toBeGreaterThan(40);
	expect(message.match(/ERROR ".*docs.*/g)).toEqual(
		Array(3).fill(expect.stringContaining('wrong.svelte.js'))
	);
});
