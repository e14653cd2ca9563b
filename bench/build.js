import { persistPlugin } from '@macfja/svelte-persistent-runes/plugins';
import { svelte } from '@sveltejs/vite-plugin-svelte';
import { mkdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'vite';

export const OURS = 'svelte-persist-rune';
export const HISTORY = 'with-history';
export const BY_HAND = 'by-hand';

/** The production build of the scenarios for one contender. */
export async function buildContender(name) {
	const dist = resolve('dist');
	const { default: persist } = await import(pathToFileURL(`${dist}/preprocessor/vite.js`));
	const input = resolve(`.cache/bench/${name}.js`);
	mkdirSync('.cache/bench', { recursive: true });
	writeFileSync(
		input,
		`import { scenarios } from '../../bench/app/scenarios.js';
		import { edits } from '../../bench/app/edits.js';
		import { small } from '../../bench/app/small.js';
		import { database } from '../../bench/app/database.js';
		import { rendered } from '../../bench/app/rendered.js';
		import { photos } from '../../bench/app/photos.js';
		import * as contender from '../../bench/app/contenders/${name}.svelte.js';
		${name === OURS ? "import Mounted from '../../bench/app/mounted.svelte';" : 'let Mounted;'}
		${name === OURS ? "import { devices } from '../../bench/app/devices.svelte.js';" : 'let devices;'}
		${name === OURS ? "import { models } from '../../bench/app/models.svelte.js';" : 'let models;'}
		${name === OURS ? "import * as notes from '../../bench/app/notes.svelte.js';" : 'const notes = contender;'}
		window.scenarios = { ...scenarios(contender, Mounted), ...edits(contender), ...rendered(contender), ...database(contender), ...small(contender), ...photos(notes), ...devices, ...models };`
	);
	const rune = {
		[OURS]: persist,
		[HISTORY]: persist,
		'svelte-persistent-runes': persistPlugin
	}[name];
	const { output } = await build({
		configFile: false,
		logLevel: 'error',
		plugins: [rune?.(), svelte({ configFile: false })],
		resolve: {
			dedupe: ['svelte'],
			alias: {
				[`${OURS}/runtime`]: `${dist}/runtime/index.js`,
				[`${OURS}/history`]: `${dist}/addons/history.svelte.js`,
				[`${OURS}/yjs`]: `${dist}/yjs/index.js`,
				[`${OURS}/options`]: `${dist}/options/index.js`
			}
		},
		build: { write: false, minify: !process.env.PROFILE, rolldownOptions: { input, onLog() {} } }
	});
	return output[0].code;
}
